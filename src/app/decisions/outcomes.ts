import { numberBetween, oneOf } from '../../domain/catalog/input.ts';
import { badInput, notFound } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import { isWebUrl } from '../../domain/content/escape.ts';
import {
  type CountedKind,
  OUTCOMES,
  type Outcome,
  type OutcomeKind,
  type Placement,
} from '../../domain/decision/events.ts';
import { type DecisionRecord, isNewOutcome, placementOf } from '../../domain/decision/record.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { sourceDetail } from '../../domain/mail/source.ts';
import { labelOfOwnLink, labelOfRemoteLink } from '../../domain/results/link-label.ts';
import { type Caller, isPublic } from '../access/permissions.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import type { WriterDeps } from '../people/decide-for.ts';
import { decideFor } from '../people/decide-for.ts';
import { type Identity, identifierKey } from '../profiles/lookup.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { authorizeFor, provenPerson } from './visitors.ts';

export type OutcomeDeps = Basics & WriterDeps & Uses<'keyOf'> & Reads<'catalog' | 'decisions'>;

const VALUE_MAX = 1_000_000_000;

export interface OutcomeInput {
  readonly decisionId: string;
  /** One of `OUTCOMES`. */
  readonly outcome: string;
  /** What a `convert` was worth. */
  readonly value?: number | null;
  /** A public key has to name the `_uid` that the decision was for. */
  readonly identity?: Identity | null;
}

/** Answers whether it is new: a decision takes each outcome once, and a repeat changes nothing. */
export async function recordOutcome(
  app: OutcomeDeps,
  caller: Caller,
  { decisionId, identity, ...input }: OutcomeInput,
): Promise<boolean> {
  authorizeFor(app, caller, identity, 'edit');
  const outcome = oneOf('outcome', input.outcome, OUTCOMES);
  const value = validValue(outcome, input.value);

  const record = await findRecord(app, decisionId);
  const isProvenTheirs = provenPerson(app, caller.identity?.proof)?.row === record?.person;
  const isTheirs = record && (!identity || isProvenTheirs || belongsTo(app, record, identity));
  if (!isTheirs || record.withheld) throw notFound('decision', decisionId, 'decisionId');

  const untrusted = isPublic(caller) || undefined;
  return append(app, record, { ...placementOf(record), outcome, value, untrusted }, caller.name);
}

/** For what Baton sees itself, such as a mail's open or click. An unknown decision is ignored. */
export async function noteOutcome(
  app: OutcomeDeps,
  decisionId: string,
  outcome: CountedKind,
  { url, time }: { readonly url?: string; readonly time?: Instant } = {},
): Promise<boolean> {
  const record = await findRecord(app, decisionId);
  if (!record || record.withheld) return false;
  const click = outcome === 'click' ? { link: labelOf(app, record, url), time } : {};
  return append(app, record, { ...placementOf(record), outcome, ...click }, SYSTEM_ACTOR);
}

function labelOf({ models }: OutcomeDeps, { kind, experienceId }: DecisionRecord, clicked = '') {
  if (kind === null || !isWebUrl(clicked)) return undefined;
  const url = new URL(clicked);
  if (kind === 'remote') return labelOfRemoteLink(url);

  // The mail may have been edited since it was sent.
  const versions = models.catalog
    .eventsOf(experienceId)
    .map(({ after }) => (after as Experience).vehicle);
  return labelOfOwnLink(
    url,
    [...new Set(versions)].map((each) => sourceDetail(models.catalog.current, each)),
  );
}

/** The outcome of a mail that bounced as it was sent, and so has no delivery. */
export function bounceOf({ decisionId, experienceId, stageId, campaignId }: Placement): LogFact {
  const data = { decisionId, experienceId, stageId, campaignId, outcome: 'bounce' } as const;
  return { type: 'OutcomeRecorded', subject: experienceId, data };
}

/** Another node may have made the decision a moment ago. */
export async function findRecord(
  app: Reads<'decisions' | 'runner'>,
  id: string,
): Promise<DecisionRecord | undefined> {
  await app.models.runner.current(['decisions']);
  const { decisions, runner } = app.models;
  if (!decisions.records.get(id)) await runner.caughtUp();
  return decisions.records.get(id);
}

function validValue(outcome: OutcomeKind, value: number | null | undefined): number | undefined {
  if (value === null || value === undefined) return undefined;
  if (outcome !== 'convert') throw badInput('value', 'Only a convert outcome has a value.');
  return numberBetween('value', value, 0, VALUE_MAX);
}

function belongsTo(app: OutcomeDeps, { person }: DecisionRecord, identity: Identity): boolean {
  const key = identifierKey(app, identity);
  const spans = app.models.profiles.people.profile(person)?.spans ?? [];
  return spans.some((span) => span.key === key);
}

/** It goes to the decision's own stream, so that the two stay together through a split. */
async function append(
  app: OutcomeDeps,
  { id, owner }: DecisionRecord,
  data: Outcome,
  actor: string,
) {
  const fact = { type: 'OutcomeRecorded', subject: data.experienceId, data } as const;
  const decided = await decideFor(app, owner, () => {
    const [record, at] = [app.models.decisions.records.get(id), app.clock.now()];
    const isNew = record !== undefined && isNewOutcome(record, data, at);
    return { isNew, facts: isNew ? [fact] : [], under: owner, actor, at };
  });
  return decided?.isNew ?? false;
}
