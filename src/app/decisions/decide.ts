import type { Catalog } from '../../domain/catalog/catalog.ts';
import { integerBetween } from '../../domain/catalog/input.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import { choose } from '../../domain/decision/choose.ts';
import {
  type Candidate,
  type CandidateFilter,
  candidatesOf,
} from '../../domain/experience/candidates.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { deliveryStream } from '../../domain/log/streams.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import { checkCandidateFilter } from '../configuration/candidates.ts';
import { newId } from '../ids.ts';
import { findProfile, type Identity, personOf } from '../profiles/lookup.ts';
import { untilWritten } from '../turns.ts';

const LIMIT_MAX = 100;

export interface DecideInput extends CandidateFilter {
  readonly identity: Identity;
  readonly url?: string | null;
  readonly limit: number;
}

export interface Decision {
  readonly id: string;
  readonly catalog: Catalog;
  readonly experience: Experience;
  readonly content: JsonObject;
}

/** Picks the best experiences that the caller shows itself, and records their delivery. */
export async function decide(app: App, caller: Caller, input: DecideInput): Promise<Decision[]> {
  app.authorize(caller, 'edit');
  checkCandidateFilter(input);
  integerBetween('limit', input.limit, 1, LIMIT_MAX);

  const known = findProfile(app, input.identity);
  if (!known) return [];
  return app.turns.take(deliveryStream(known.id), () =>
    untilWritten(() => attemptDecision(app, caller, input)),
  );
}

/** Appending at the revision that the decision saw is what keeps caps exact across nodes. */
async function attemptDecision(app: App, caller: Caller, input: DecideInput) {
  const profile = findProfile(app, input.identity);
  if (!profile) return [];

  const { catalog } = app;
  const person = personOf(app, profile);
  const situation = { person, settings: catalog.settings, now: person.now };
  const chosen = choose(showable(catalog, person.now, input), situation, input.limit);
  if (chosen.length === 0) return [];

  const decisions = chosen.map((candidate) => ({ id: newId(), candidate }));
  const isWritten = await app.journal.append(
    deliveryStream(profile.id),
    app.models.profiles.deliveryRevision(profile.id),
    decisions.map(({ id, candidate }) => delivered(id, candidate)),
    caller.name,
    person.now,
  );
  if (!isWritten) return undefined;

  return decisions.map(({ id, candidate: { experience, attributes } }) => ({
    id,
    catalog,
    experience,
    content: attributes,
  }));
}

function showable(catalog: Catalog, now: Instant, filter: CandidateFilter): Candidate[] {
  const candidates = candidatesOf(catalog, now, filter);
  return candidates.filter(({ experience }) => experience.vehicle.mode === 'show');
}

function delivered(decisionId: string, { experience, stage, campaign }: Candidate): LogFact {
  const data = {
    decisionId,
    experienceId: experience.id,
    stageId: stage?.id,
    campaignId: campaign?.id,
    channel: experience.vehicle.channel,
  };
  return { type: 'ExperienceDelivered', subject: experience.id, data };
}
