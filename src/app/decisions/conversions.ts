import { mapInSteps, sortInSteps } from '../../domain/common/steps.ts';
import {
  findConversion,
  LOOKBACK_MS,
  openAmong,
  type Replay,
  timeOfStep,
} from '../../domain/decision/conversion.ts';
import { isTowards, type Objective, objectivesIn } from '../../domain/decision/objective.ts';
import { isDecision, isEvent } from '../../domain/log/events.ts';
import { hasDecisions } from '../../domain/profile/deliveries.ts';
import { PastProfile } from '../../domain/profile/past-profile.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { foldingOf } from '../../domain/profile/record-event.ts';
import { identityOf } from '../../domain/profile/replay.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import { inSlices } from '../../projections/slices.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { WriterDeps } from '../people/decide-for.ts';
import { type Decided, decideFor } from '../people/decide-for.ts';
import type { PersonReactorDeps } from '../reactors/person-reactor.ts';
import { personReactor } from '../reactors/person-reactor.ts';
import type { Uses } from '../services.ts';

type Deps = PersonReactorDeps & WriterDeps & Uses<'keyOf' | 'store'>;

/** Logs each entry into a stage's conversion audience or a campaign's goal that follows a decision. */
export const CONVERSIONS = personReactor<Deps>({
  name: 'conversions',
  needs: [],

  subscriptions: (app) =>
    objectivesIn(app.catalog).map((objective) => ({
      audienceId: objective.audienceId,
      basis: `${objective.stageId ?? objective.campaignId} ${objective.audienceId}`,
      difference: () => unconvertedMembers(app, objective),
    })),

  async react(app, profile) {
    if (!hasDecisions(profile.facts)) return;
    const records = app.models.decisions.records.of(profile);

    for (const objective of objectivesIn(app.catalog)) {
      let mayHaveMore = records.some((record) => isTowards(objective, record));
      while (mayHaveMore) {
        const decided = await decideFor(app, profile.id, (current) =>
          nextConversion(app, current, objective),
        );
        mayHaveMore = decided !== undefined && decided.facts.length > 0;
      }
    }
  },
});

async function unconvertedMembers(app: Deps, objective: Objective): Promise<Set<number>> {
  const { decisions, membership } = app.models;
  const period = { from: app.clock.now() - LOOKBACK_MS, to: Number.MAX_SAFE_INTEGER };
  const rows = new Set<number>();

  for await (const records of decisions.records.ofCampaign(objective.campaignId, period)) {
    const members = await membership.members(objective.audienceId);
    for (const record of records) {
      const isOpen = isTowards(objective, record) && record.enteredAt === null;
      if (isOpen && members.has(record.person)) rows.add(record.person);
    }
  }
  return rows;
}

/** It goes to the credited decision's own stream, so that the two stay together through a split. */
async function nextConversion(app: Deps, profile: Profile, objective: Objective): Promise<Decided> {
  const records = app.models.decisions.records
    .of(profile)
    .filter((record) => isTowards(objective, record));
  if (openAmong(records, app.clock.now()).length === 0) return { facts: [] };

  const events = await readPerson(app.store, profile.spans);
  const replay = await inSlices(replayOf(app, identityOf(profile), events, objective));
  const data = await inSlices(
    findConversion(records, objective.audienceId, replay, app.clock.now()),
  );
  const credited = records.find(({ id }) => id === data?.decisionId);
  if (!data || !credited) return { facts: [] };

  const fact = { type: 'ConversionObserved', subject: data.experienceId, data } as const;
  return { facts: [fact], under: credited.owner };
}

/** The person's events in the order in which they happened, under today's definitions. */
function* replayOf(
  app: Deps,
  profile: Profile,
  events: readonly StoredEvent[],
  { audienceId }: Objective,
): Generator<void, Replay> {
  const past = new PastProfile(profile, foldingOf(app.catalog, app.limits), app.keyOf);

  const steps = yield* mapInSteps(events, (event) => {
    const activity = isEvent(event, 'ActivityRecorded') ? event.data : undefined;
    return {
      time: activity ? timeOfStep(activity, event.metadata.at) : event.metadata.at,
      position: event.position,
      activity,
      decisionId: isDecision(event) ? event.data.decisionId : undefined,
      take: () => past.take(event),
    };
  });

  return {
    steps: yield* sortInSteps(
      steps,
      (a, b) => a.time - b.time || (a.position < b.position ? -1 : 1),
    ),
    isMember: (now) => app.models.membership.plan.person(past.profile, now).isMember(audienceId),
  };
}
