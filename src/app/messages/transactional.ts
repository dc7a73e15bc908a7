import { createHmac } from 'node:crypto';
import { get } from '../../domain/catalog/lookup.ts';
import { channelOf, missingAddress } from '../../domain/channel/channel.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { badInput, conflict, Refusal } from '../../domain/common/refusal.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import type { Send } from '../../domain/message/send.ts';
import { emptyProfile, type Profile } from '../../domain/profile/profile.ts';
import { validData } from '../../domain/transactional/data.ts';
import { isEmailAddress } from '../../providers/email-address.ts';
import type { Caller } from '../access/permissions.ts';
import type { CollectDeps } from '../collection/collect.ts';
import { collect } from '../collection/collect.ts';
import { newDecisionId } from '../decisions/among.ts';
import { checkIdempotencyKey } from '../idempotency.ts';
import { type Addressee, addresseeOf } from '../outbox/addressee.ts';
import type { ComposeDeps } from '../outbox/compose.ts';
import { compose, type Draft } from '../outbox/compose.ts';
import { basisOf, factOf, profileOf } from '../outbox/record.ts';
import { readerOf } from '../outbox/wording.ts';
import { decideFor } from '../people/decide-for.ts';
import { finderOf, getProfile, type Identity, identifierKey } from '../profiles/lookup.ts';
import type { Reads, Uses } from '../services.ts';

type Deps = CollectDeps &
  ComposeDeps &
  Uses<'store' | 'turns'> &
  Reads<'catalog' | 'messages' | 'runner'>;

export interface TransactionalCall {
  readonly message: string;
  readonly identity: Identity;
  readonly data?: unknown;
  readonly idempotencyKey?: string | null;
}

/** Answers once the message is on disk. The same key again answers with the first send. */
export async function sendTransactional(
  app: Deps,
  caller: Caller,
  call: TransactionalCall,
): Promise<Send> {
  app.authorize(caller, 'sendTransactional');
  await app.models.runner.caughtUp();
  const experience = get(app.catalog, 'experiences', call.message, 'message');
  if (experience.origin !== 'CALL') {
    throw badInput('message', `"${experience.name}" is not a transactional message.`);
  }
  if (experience.isConfirmation) {
    throw badInput(
      'message',
      `"${experience.name}" is sent only when a sign-up has to be confirmed.`,
    );
  }

  const data = validData(call.data, app.limits);
  const key = keyFor(app, caller, experience, call);
  const { table } = app.models.messages;
  const find = finderOf(app, call.identity);

  const queue = async () => {
    const first = key && table.firstWithKey(key);
    if (first) return repeated(app, first, find());

    const draft = { id: newDecisionId(app.clock.now()), at: app.clock.now(), data };
    // A call that is refused makes no person.
    if (!find())
      await checkRenders(app, await addresseeOf(app, emptyProfile(-1, '')), experience, draft);
    const toKey = await addressNamed(app, caller, experience, call.identity);
    const decided = await decideFor(app, getProfile(app, call.identity).id, async (profile) => {
      // Another node may have had the same call.
      const raced = key && table.firstWithKey(key);
      if (raced) return { facts: [], id: raced.id };
      const queued = await queuing(app, profile, experience, { ...draft, toKey }, key);
      return { facts: [queued], id: draft.id, actor: caller.name };
    });

    const send = decided && table.get(decided.id);
    if (!send) throw conflict('The person was erased meanwhile, so nothing is sent.', 'identity');
    return send;
  };
  const send = await (key ? app.turns.take(key, queue) : queue());
  caller.onOutcome?.(true);
  return send;
}

/** A keyed hash, since a key may be personal. One order number can serve several messages. */
function keyFor(app: Deps, caller: Caller, { id }: Experience, call: TransactionalCall) {
  const { key, part } =
    call.idempotencyKey == null ? (caller.idempotency ?? {}) : { key: call.idempotencyKey };
  if (key === undefined) return undefined;

  checkIdempotencyKey(key, call.idempotencyKey == null ? undefined : 'idempotencyKey');
  const parts = JSON.stringify(['transactional', id, key, part]);
  return createHmac('sha256', app.hashKey).update(parts).digest('hex').slice(0, 32);
}

/** Answering with another person's send would drop this person's message in silence. */
function repeated(app: Deps, first: Send, profile: Profile | undefined): Send {
  if (profile && profileOf(app, first.profileId)?.id === profile.id) return first;
  throw conflict('This idempotency key was already used for another person.', 'idempotencyKey');
}

/**
 * The key of the mailbox that the call names, if it names one: a reset link must go there, whatever
 * other address the person has. The call vouches for the identifier, which makes an unknown address's
 * person, and takes away whatever only a stranger had tied to a known one.
 */
async function addressNamed(
  app: Deps,
  caller: Caller,
  experience: Experience,
  identity: Identity,
): Promise<string | undefined> {
  const isEmail = identity.key === 'email';
  const key = identifierKey(app, identity);
  if (isEmail && (key === undefined || !isEmailAddress(identity.value.trim()))) {
    throw badInput('identity.value', 'This must be one email address, without a name.');
  }

  const known = finderOf(app, identity)()?.identifiers.find((held) => held.key === key);
  const needsNaming = known ? known.untrusted && known.kind !== '_uid' : isEmail;
  if (needsNaming) await name(app, caller, identity);
  return isEmail && channelOf(experience.vehicle).isMail ? key : undefined;
}

async function name(app: Deps, caller: Caller, { key, value }: Identity): Promise<void> {
  const event = { event: 'identify', passive: true, [key]: value };
  const { rejected } = await collect(app, caller, [event], { source: 'transactional' });
  if (rejected[0]) throw badInput('identity', rejected[0].reason);
}

/** So that the caller learns at once of what would stop the message. */
async function checkRenders(app: Deps, addressee: Addressee, experience: Experience, draft: Draft) {
  try {
    await compose(app, await readerOf(app, addressee), experience, draft);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw badInput('data', `"${experience.name}" cannot be made from this data. ${error.message}`);
  }
}

async function queuing(
  app: Deps,
  profile: Profile,
  experience: Experience,
  { data, ...draft }: Draft & { readonly data?: JsonObject },
  key: string | undefined,
) {
  const { id: sendId, at, toKey } = draft;
  const { channel } = experience.vehicle;
  const addressee = await addresseeOf(app, profile);
  const missing = missingAddress({ channel, toKey }, addressee);
  if (missing) throw badInput('identity', missing);

  await checkRenders(app, addressee, experience, { ...draft, variables: { data } });

  const queued = {
    sendId,
    experienceId: experience.id,
    channel,
    origin: 'CALL',
    policy: 'TRANSACTIONAL',
    key: key ?? sendId,
    data,
    toKey,
    trigger: { cause: 'CALL', at },
    dueAt: at,
    basis: basisOf(app, addressee.person, experience),
  } as const;
  return factOf(queued, { type: 'SendQueued', data: queued });
}
