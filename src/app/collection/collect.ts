import type { Activity, Origin, Place } from '../../domain/activity/activity.ts';
import { identifiersOf } from '../../domain/activity/identifiers.ts';
import {
  type Arrival,
  checkNesting,
  checkSize,
  normalizeActivity,
} from '../../domain/activity/normalize.ts';
import type { TokenCheck } from '../../domain/activity/proof.ts';
import { resendIdsOf } from '../../domain/activity/resends.ts';
import { isUnproven, trustedCurrencyOf } from '../../domain/activity/trust.ts';
import { boundedText, LABEL_LENGTH_MAX } from '../../domain/catalog/input.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { limitExceeded, Refusal } from '../../domain/common/refusal.ts';
import { withSignUp } from '../../domain/consent/sign-up.ts';
import { staysErased, wouldUndoErasure } from '../../domain/identity/erasure.ts';
import { respelled } from '../../domain/identity/spellings.ts';
import { activityStream } from '../../domain/log/streams.ts';
import { checkTopicAnswers } from '../../domain/topic/answers.ts';
import { Slice } from '../../projections/slices.ts';
import { checkToken } from '../access/identity-tokens.ts';
import { type Caller, isPublic } from '../access/permissions.ts';
import type { Entry } from '../journal.ts';
import { settleCurrency } from '../profiles/currencies.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { arrivalFrom } from './arrival.ts';
import { type Unwrapped, withoutToken } from './event-tokens.ts';
import { FieldBudget } from './field-budget.ts';
import type { RecentRejection } from './intake.ts';
import { OptOutLimit } from './opt-out-limit.ts';
import { UnprovenRequest } from './unproven.ts';

export type CollectDeps = Basics &
  Uses<'change' | 'hashKey' | 'identitySecret' | 'intake' | 'journal' | 'keyOf'> &
  Reads<'membership' | 'profiles'>;

export const LISTED_REJECTIONS_MAX = 1_000;

export interface Rejection {
  readonly index: number;
  readonly reason: string;
}

export interface TrackResult {
  readonly accepted: number;
  readonly duplicates: number;
  readonly rejectedCount: number;
  /** The first of them. */
  readonly rejected: readonly Rejection[];
  /** Why an identity token proved nothing. Its events were taken as unproven. */
  readonly identityError?: string;
}

export interface CollectOptions extends Omit<Origin, 'untrusted' | 'place' | 'edit'> {
  /** Check the events, and store nothing. */
  readonly dryRun?: boolean;
  /** Turns what was sent into a standard-schema event, or refuses it. */
  readonly translate?: (sent: unknown) => unknown;
  /** Where the sender of an event seems to be. */
  readonly placeOf?: (sent: unknown) => Place | undefined;
  /** The send that the event at this place in the batch is about. */
  readonly sendIdAt?: (index: number) => string | undefined;
}

type Screened = Entry | 'RESEND' | 'DROPPED';

/** Comes before anything that walks the events of a request. */
export function checkEventCount(caller: Caller, count: number, { publicEvents }: Limits): void {
  if (!isPublic(caller) || count <= publicEvents) return;
  const message = `A request with a public key, or none, holds at most ${publicEvents} events.`;
  throw limitExceeded('publicEvents', message);
}

/** The one way in for activity. It stores the good events, and gives the reason for each bad one. */
export async function collect(
  app: CollectDeps,
  caller: Caller,
  sent: readonly unknown[],
  { dryRun, translate = (event) => event, placeOf, sendIdAt, ...origin }: CollectOptions,
): Promise<TrackResult> {
  app.authorize(caller, 'collect');
  checkEventCount(caller, sent.length, app.limits);
  const source = boundedText('source', origin.source, LABEL_LENGTH_MAX) ?? 'default';

  const events = sent.map((event) => withoutToken(event));
  const isBrowser = isPublic(caller) && !origin.fromProvider;
  const checks = isBrowser ? await checkTokens(app, caller, events) : undefined;
  const arrival = arrivalFrom(app, { ...origin, source, untrusted: isPublic(caller) || undefined });

  const activities = await readEach(events, arrival, ({ event, token }) =>
    normalizeActivity(translate(event), arrival, checks?.get(token)?.proof),
  );

  const budget = new FieldBudget(app.models.profiles.fields, app.limits, app.intake.budgets);
  const optOuts = dryRun ? new OptOutLimit(app.limits) : app.intake.optOuts;
  const sender = { address: caller.address ?? '', now: arrival.now };
  const screen = screener(app, budget, new UnprovenRequest(app, sender, optOuts));

  const screenAt = (activity: Activity, index: number) => {
    const sendId = sendIdAt?.(index);
    const { people } = app.models.profiles;
    const spelled = respelled(people, app.keyOf, sendId ? { ...activity, sendId } : activity);
    return screen(spelled, placeOf?.(events[index]?.event));
  };

  const store = async () => {
    const { entries, currency, result } = await screenEach(activities, screenAt);
    await app.intake.admit(entries.length, async () => {
      if (currency) await settleCurrency(app, currency);
      await app.journal.appendMany(entries, caller.name);
    });
    const from = { at: arrival.now, source, sender: caller.name };
    app.intake.noteRejections(result.rejected.map(({ reason }) => ({ ...from, reason })));
    app.intake.count(result.accepted, result.duplicates, result.rejectedCount);
    return result;
  };
  const result = dryRun
    ? (await screenEach(activities, screenAt)).result
    : await app.intake.spending(budget, store);

  const identityError = [...(checks?.values() ?? [])].find(({ problem }) => problem)?.problem;
  return { ...result, ...(identityError && { identityError }) };
}

async function screenEach(
  activities: readonly (Activity | Refusal)[],
  screen: (activity: Activity, index: number) => Screened,
) {
  const entries: Entry[] = [];
  const rejected: Rejection[] = [];
  let rejectedCount = 0;
  let duplicates = 0;
  let currency: string | undefined;

  const slice = new Slice();
  for (const [index, activity] of activities.entries()) {
    if (slice.isOver) await slice.next();
    try {
      if (activity instanceof Refusal) throw activity;
      const outcome = screen(activity, index);
      if (outcome === 'RESEND') duplicates += 1;
      else if (outcome !== 'DROPPED') entries.push(outcome);
      currency ??= trustedCurrencyOf(activity);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      rejectedCount += 1;
      if (rejected.length < LISTED_REJECTIONS_MAX) rejected.push({ index, reason: error.message });
    }
  }

  const accepted = activities.length - duplicates - rejectedCount;
  return { entries, currency, result: { accepted, duplicates, rejectedCount, rejected } };
}

/** A few compressed bytes from anyone can hold seconds of this work, so others get turns between. */
async function readEach(
  events: readonly Unwrapped[],
  { origin, limits }: Arrival,
  read: (sent: Unwrapped) => Activity,
): Promise<(Activity | Refusal)[]> {
  const results: (Activity | Refusal)[] = [];
  const slice = new Slice();
  for (const sent of events) {
    try {
      if (origin.untrusted) checkSize(sent.event, limits);
      else checkNesting(sent.event, limits);
      results.push(read(sent));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      results.push(error);
    }
    if (slice.isOver) await slice.next();
  }
  return results;
}

/** By token. The request's own stands for each event that has none. */
async function checkTokens(app: CollectDeps, caller: Caller, events: readonly Unwrapped[]) {
  const checks = new Map<Unwrapped['token'], TokenCheck>();
  for (const { token } of events) {
    if (checks.has(token)) continue;
    checks.set(token, token ? await checkToken(app, token) : (caller.identity ?? { proof: {} }));
  }
  return checks;
}

/** Turns each event of one batch into its entry for the log. */
function screener(app: CollectDeps, budget: FieldBudget, unproven: UnprovenRequest) {
  const { profiles } = app.models;
  const inBatch = new Set<string>();

  return (sent: Activity, place: Place | undefined): Screened => {
    checkTopicAnswers(sent, app.catalog);
    const activity = withSignUp(isUnproven(sent) ? unproven.admit(sent) : sent, app.catalog);
    const identifiers = identifiersOf(activity, app.keyOf);
    if (wouldUndoErasure(profiles.people, activity, identifiers)) {
      // A refusal would tell a stranger that the person was once known.
      if (isUnproven(activity)) return 'DROPPED';
      throw staysErased();
    }

    const [{ key }] = identifiers;
    const [messageId] = resendIdsOf(activity);
    if (messageId && (inBatch.has(key + messageId) || profiles.isResend(key, activity))) {
      return 'RESEND';
    }

    budget.spend(activity);
    if (messageId) inBatch.add(key + messageId);
    const fact = {
      type: 'ActivityRecorded',
      subject: key,
      data: place ? { ...activity, place } : activity,
    } as const;
    return { stream: activityStream(key), fact };
  };
}

export function recentRejections(
  app: Basics & Uses<'intake'>,
  caller: Caller,
): readonly RecentRejection[] {
  app.authorize(caller, 'seePeople');
  return app.intake.recentRejections;
}
