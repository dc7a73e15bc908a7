import type { Instant } from '../../../domain/common/time.ts';
import { Watches } from '../../../domain/journey/run/signal.ts';
import { computationsIn } from '../../../domain/profile/computed/computation.ts';
import { type Folding, foldingOf } from '../../../domain/profile/record-event.ts';
import type { Period } from '../../../domain/results/period.ts';
import { audienceDefinition } from '../../../domain/trigger/target.ts';
import type { Plan } from '../../../projections/membership/plan.ts';
import type { ComposeDeps } from '../../outbox/compose.ts';
import type { Reads, Uses } from '../../services.ts';
import type { Tryout } from '../draft.ts';

export type RehearsalDeps = ComposeDeps &
  Uses<'keyOf' | 'store'> &
  Reads<'membership' | 'messages' | 'profiles' | 'runner'>;

/** What is the same for everyone in a rehearsal. Audiences and settings are today's. */
export interface Script extends Tryout {
  readonly app: RehearsalDeps;
  readonly from: Instant;
  readonly to: Instant;
  readonly plan: Plan;
  readonly folding: Folding;
  readonly watches: Watches;
  /** The trigger audience and the goal, each with those that it includes. */
  readonly entranceIds: readonly string[];
  readonly goalIds: readonly string[];
}

export function scriptOf(app: RehearsalDeps, tryout: Tryout, period: Period): Script {
  const { catalog, journey, version } = tryout;
  const { trigger, goalId } = version;
  const withIncluded = (id: string | null) =>
    id === null ? [] : [...audienceDefinition(catalog, id).rules.keys()];

  return {
    ...tryout,
    ...period,
    app,
    plan: app.models.membership.plan.reading(computationsIn(catalog)),
    folding: foldingOf(catalog, app.limits),
    watches: Watches.ofDraft(journey.id, version, period.from),
    entranceIds: withIncluded(trigger.kind === 'audience' ? trigger.audienceId : null),
    goalIds: withIncluded(goalId),
  };
}
