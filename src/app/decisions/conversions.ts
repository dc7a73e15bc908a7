import { identifiersOf } from '../../domain/activity/identifiers.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { allLive } from '../../domain/catalog/lookup.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import {
  findConversion,
  LOOKBACK_MS,
  openAmong,
  type Replay,
  timeOfStep,
} from '../../domain/decision/conversion.ts';
import { isDecision, isEvent } from '../../domain/log/events.ts';
import { combineAll } from '../../domain/profile/cells.ts';
import { computationsIn } from '../../domain/profile/computed/computation.ts';
import { hasDecisions } from '../../domain/profile/deliveries.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { foldEvents, readPerson } from '../../projections/profiles/person-events.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { App } from '../app.ts';
import { type Decided, decideFor } from '../people/decide-for.ts';
import type { Duty } from './watch.ts';

const convertingStages = memoized((catalog: Catalog) =>
  allLive(catalog, 'stages').flatMap(({ id, campaignId, conversionAudienceId: audienceId }) =>
    audienceId === null ? [] : [{ id, campaignId, audienceId }],
  ),
);

type ConvertingStage = ReturnType<typeof convertingStages>[number];

/** Logs each entry into a stage's conversion audience that follows a decision. */
export const CONVERSIONS: Duty = {
  concerns: (app) =>
    convertingStages(app.catalog).map((stage) => ({
      audienceId: stage.audienceId,
      basis: `${stage.id} ${stage.audienceId}`,
      difference: () => unconvertedMembers(app, stage),
    })),

  async fulfil(app, profile) {
    if (!hasDecisions(profile.facts)) return;
    const records = app.models.decisions.records.of(profile);

    for (const stage of convertingStages(app.catalog)) {
      const ofStage = records.filter(({ stageId }) => stageId === stage.id);
      let mayHaveMore = ofStage.length > 0;
      while (mayHaveMore) {
        const decided = await decideFor(app, profile.id, (current) =>
          nextConversion(app, current, stage),
        );
        mayHaveMore = decided !== undefined && decided.facts.length > 0;
      }
    }
  },
};

async function unconvertedMembers(app: App, stage: ConvertingStage): Promise<Set<number>> {
  const { decisions, membership } = app.models;
  const period = { from: app.clock.now() - LOOKBACK_MS, to: Number.MAX_SAFE_INTEGER };
  const rows = new Set<number>();

  for await (const records of decisions.records.ofCampaign(stage.campaignId, period)) {
    const members = await membership.members(stage.audienceId);
    for (const { stageId, enteredAt, person } of records) {
      if (stageId === stage.id && enteredAt === null && members.has(person)) rows.add(person);
    }
  }
  return rows;
}

/** It goes to the credited decision's own stream, so that the two stay together through a split. */
async function nextConversion(
  app: App,
  profile: Profile,
  stage: ConvertingStage,
): Promise<Decided> {
  const records = app.models.decisions.records
    .of(profile)
    .filter(({ stageId }) => stageId === stage.id);
  if (openAmong(records, app.clock.now()).length === 0) return { facts: [] };

  const replay = replayOf(app, profile, await readPerson(app.store, profile.spans), stage);
  const data = findConversion(records, stage.audienceId, replay, app.clock.now());
  const credited = records.find(({ id }) => id === data?.decisionId);
  if (!data || !credited) return { facts: [] };

  const fact = { type: 'ConversionObserved', subject: data.experienceId, data } as const;
  return { facts: [fact], under: credited.owner };
}

/** The person's events in the order in which they happened, under today's definitions. */
function replayOf(
  app: App,
  profile: Profile,
  events: readonly StoredEvent[],
  { audienceId }: ConvertingStage,
): Replay {
  const past: Profile = { ...profile, identifiers: [], facts: new Map() };
  const unseen = new Map(profile.identifiers.map((held) => [held.key, held]));
  const computations = [...computationsIn(app.catalog).values()];
  const { setValues } = app.limits;

  function take(event: StoredEvent): void {
    combineAll(past.facts, foldEvents(profile, [event], setValues, computations), setValues);
    if (unseen.size === 0 || !isEvent(event, 'ActivityRecorded')) return;

    for (const { key } of identifiersOf(event.data, app.keyOf)) {
      const held = unseen.get(key);
      // The consent kept with an address is today's. The facts hold it as it was.
      if (held && unseen.delete(key)) past.identifiers.push({ ...held, consent: undefined });
    }
  }

  const steps = events.map((event) => {
    const activity = isEvent(event, 'ActivityRecorded') ? event.data : undefined;
    return {
      time: activity ? timeOfStep(activity, event.metadata.at) : event.metadata.at,
      position: event.position,
      activity,
      decisionId: isDecision(event) ? event.data.decisionId : undefined,
      take: () => take(event),
    };
  });

  return {
    steps: steps.sort((a, b) => a.time - b.time || (a.position < b.position ? -1 : 1)),
    isMember: (now) => app.models.membership.plan.person(past, now).isMember(audienceId),
  };
}
