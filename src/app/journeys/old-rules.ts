import { isRunning } from '../../domain/journey/journey.ts';
import { personRulesIn } from '../../domain/journey/ownership.ts';
import { isOpen } from '../../domain/journey/run/run.ts';
import { computationsFor } from '../../domain/profile/computed/computation.ts';
import { computedFacts } from '../../domain/profile/record-event.ts';
import { didsIn } from '../../domain/rules/walk.ts';
import { inSlices } from '../../projections/slices.ts';
import type { Past, SituationDeps } from './situation.ts';

/**
 * Counts are kept for a journey's latest version, and open runs still go by their own. What only
 * those ask is worked out from the person's events.
 */
export async function withOldRules(app: SituationDeps, past: Past): Promise<Past> {
  const { history, runs } = app.models.journeys;
  const { profile, plan, now } = past.person;
  const kept = plan.viewSettings.computed;

  const asking = [...app.catalog.journeys.values()].filter(isRunning).flatMap(({ id }) =>
    history
      .versionsOf(id)
      .slice(0, -1)
      .filter(({ number }) => runs.countsOf(id).openByVersion[number])
      .map((version) => ({ id, version, dids: personRulesIn(version).flatMap(didsIn) }))
      .filter(({ dids }) => dids.length > 0),
  );
  if (asking.length === 0) return past;

  const open = runs.of(profile).filter(isOpen);
  const dids = asking
    .filter(({ id, version }) =>
      open.some((run) => run.journeyId === id && run.version === version.number),
    )
    .flatMap((each) => each.dids);
  const computed = computationsFor(plan.catalog, dids);
  const computations = [...computed.values()].filter(({ field }) => !kept.has(field.name));
  if (computations.length === 0) return past;

  const folding = { valuesMax: app.limits.setValues, computations };
  const added = await inSlices(computedFacts(profile, await past.events(), folding));
  const facts = new Map([...profile.facts, ...added]);
  return { ...past, person: plan.reading(computed).person({ ...profile, facts }, now) };
}
