// Queues confirmation mails. It runs after a form has been answered, so that neither the reply nor
// its timing tells a stranger who exists.
import { type Activity, valueAt } from '../../domain/activity/activity.ts';
import { channelOf } from '../../domain/channel/channel.ts';
import { withoutNumbers } from '../../domain/channel/sms/numbers.ts';
import { isJsonObject, type JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import {
  covers,
  dayEndOf,
  isWithdrawn,
  lacksAny,
  lastRefusalOf,
  type Request,
} from '../../domain/consent/confirmation.ts';
import {
  confirmationMailOf,
  ensureConfirmationMail,
  missingSender,
} from '../../domain/consent/confirmation-mail.ts';
import { mailYesesIn } from '../../domain/consent/sign-up.ts';
import { holderOf } from '../../domain/identity/graph.ts';
import { isEvent } from '../../domain/log/events.ts';
import { activityKey } from '../../domain/log/streams.ts';
import { EXPIRY_MS, type Logged } from '../../domain/message/send.ts';
import { consentOf, type Profile } from '../../domain/profile/profile.ts';
import { SYSTEM } from '../access/permissions.ts';
import { newDecisionId } from '../decisions/among.ts';
import { basisOf, factOf, readData, readLogged } from '../outbox/record.ts';
import { decideFor, type WriterDeps } from '../people/decide-for.ts';
import { personOf } from '../profiles/lookup.ts';
import type { Reactor } from '../reactors/reactor.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics &
  WriterDeps &
  Uses<'change' | 'hasPublicUrl' | 'keyOf' | 'store'> &
  Reads<'catalog' | 'membership' | 'messages' | 'signUps'>;

const ROUND_MAX = 100;

/** Why no confirmation mail can leave. Sign-ups wait for as long as a send would. */
export function confirmationProblem(app: Basics & Uses<'hasPublicUrl'>): string | undefined {
  const noLink = 'The confirmation mail waits until BATON_PUBLIC_URL is set, which its link needs.';
  return missingSender(app.contextFor(SYSTEM)) ?? (app.hasPublicUrl ? undefined : noLink);
}

export const CONFIRMATIONS: Reactor<Deps> = {
  name: 'confirmation mails',
  needs: ['messages', 'signUps'],

  open(app, wake) {
    const { signUps, catalog } = app.models;
    signUps.arrivals.add(() => wake());
    catalog.changes.add(() => wake());

    return async () => {
      if (signUps.nextDueAt() === undefined || confirmationProblem(app)) return undefined;
      for (const logged of signUps.due(app.clock.now(), ROUND_MAX)) {
        const isFresh = app.clock.now() < logged.at + EXPIRY_MS;
        const retryAt = isFresh ? await answer(app, logged) : undefined;
        if (retryAt === undefined) signUps.remove(logged);
        else signUps.postpone(logged, retryAt);
      }
      return signUps.nextDueAt();
    };
  },
};

/** Returns when to look again, if the address has had its mail for the day. */
async function answer(app: Deps, logged: Logged): Promise<Instant | undefined> {
  const event = await readLogged(app, logged);
  if (!event || !isEvent(event, 'ActivityRecorded')) return undefined;

  const { email } = event.data.identifiers;
  const key = email === undefined ? activityKey(logged.stream) : app.keyOf('email', email);
  const find = () => holderOf(app.models.profiles.people, key);
  const dueFor = (profile?: Profile) => profile && requestFor(app, profile, event.data, logged.at);
  if (!(await dueFor(find()))) return undefined;

  await app.change(SYSTEM, ensureConfirmationMail);
  const decided = await decideFor(app, find, async (profile) => {
    const [due, mail] = [await dueFor(profile), confirmationMailOf(app.catalog)];
    if (!due || !mail) return { facts: [] };
    if (due.notBefore > app.clock.now()) return { facts: [], retryAt: due.notBefore };

    const queued = {
      sendId: newDecisionId(app.clock.now()),
      experienceId: mail.id,
      channel: 'email',
      origin: 'CALL',
      policy: 'TRANSACTIONAL',
      isConfirmation: true,
      data: due.request as unknown as JsonObject,
      toKey: due.toKey,
      trigger: { cause: 'EVENT', at: logged.at, eventType: event.data.type, unproven: true },
      dueAt: Math.max(logged.at, due.notBefore),
      basis: basisOf(app, personOf(app, profile), mail),
    } as const;
    return { facts: [factOf(queued, { type: 'SendQueued', data: queued })] };
  });
  return decided?.retryAt;
}

/** Nothing, if the person needs no mail, may not get one, or has one that asks the same. */
async function requestFor(app: Deps, profile: Profile, activity: Activity, askedAt: number) {
  const { table, stops } = app.models.messages;
  const address = channelOf({ channel: 'email' }).addressOf({ profile, subscriptions: [], stops });
  if (!address?.key || address.hasBounced || address.closure) return undefined;

  const keys = [...new Set(['email', ...mailYesesIn(activity, app.catalog)])];
  const refusedAt = lastRefusalOf(consentOf(profile), keys);
  if (isWithdrawn(askedAt, refusedAt)) return undefined;
  if (!lacksAny(personOf(app, profile), keys, app.catalog)) return undefined;

  const described = valueAt(activity.attributes, 'profile');
  // The button proves the mailbox alone, and a stranger may have typed the number.
  const { consent: _, ...answers } = isJsonObject(described) ? withoutNumbers(described) : {};
  const request: Request = { keys, answers, signUp: { ...activity.signUp, askedAt }, refusedAt };

  const now = app.clock.now();
  const own = table.bearingOn(profile).filter(({ toKey }) => toKey === address.key);
  const recent = [...own, ...table.toAddress(address.key)].filter(
    (send) => send.isConfirmation && dayEndOf(send, now) > askedAt,
  );
  for (const send of recent) {
    const sent = (await readData(app, send)) as Request | undefined;
    if (sent && covers(sent, request)) return undefined;
  }
  const notBefore = Math.max(0, ...recent.map((send) => dayEndOf(send, now)));
  return { request, toKey: address.key, notBefore };
}
