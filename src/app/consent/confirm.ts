// The confirmation mail's link. Only the mailbox has it, so its button proves the address.
import { PAUSED_UNTIL } from '../../domain/activity/schema.ts';
import { find } from '../../domain/catalog/lookup.ts';
import {
  CONFIRMED,
  LINK_LIFE_MS,
  lacksAny,
  lastRefusalOf,
  type Request,
} from '../../domain/consent/confirmation.ts';
import type { LinkSubject } from '../../domain/content/link-token.ts';
import { linkUrl } from '../../domain/content/tracking.ts';
import { pauseEndOf } from '../../domain/decision/consent.ts';
import type { Send } from '../../domain/message/send.ts';
import { timeOfEdit } from '../../domain/profile/edit.ts';
import { consentOf, emptyProfile, isRetired } from '../../domain/profile/profile.ts';
import type { Topic } from '../../domain/topic/topic.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { Caller } from '../access/permissions.ts';
import { type CollectDeps, collect } from '../collection/collect.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import type { Preparation } from '../outbox/origin.ts';
import { profileOf, readData } from '../outbox/record.ts';
import { personOf } from '../profiles/lookup.ts';
import type { Reads, Uses } from '../services.ts';

type Deps = CollectDeps & Uses<'store'> & Reads<'messages' | 'runner'>;

/** Any field may hold a visitor's words, so the mail is worded for someone with only its address. */
export function prepareConfirmation(
  { hashKey: key, publicUrl }: Uses<'hashKey' | 'publicUrl'>,
  { profile, plan, now }: Person,
  { id: messageId, toKey }: Send,
): Preparation {
  const tracking = { key, publicUrl, profileId: profile.id, messageId };
  const identifiers = profile.identifiers.filter((held) => held.key === toKey);
  return {
    variables: { data: { confirmUrl: linkUrl(tracking, { kind: 'confirm' }) } },
    wording: plan.person({ ...emptyProfile(profile.row, profile.id), identifiers }, now),
  };
}

export interface Confirmation {
  readonly state: 'OPEN' | 'DONE' | 'EXPIRED';
  readonly topics: readonly Topic[];
  readonly person?: Person;
}

async function lookUp(app: Deps, { messageId }: LinkSubject) {
  await app.models.runner.caughtUp();
  const send = app.models.messages.table.get(messageId);
  const profile = send?.isConfirmation && profileOf(app, send.profileId);
  const request = send && ((await readData(app, send)) as Request | undefined);
  const address = profile?.identifiers.find(({ key }) => key === send?.toKey);
  if (!send?.claimed || !profile || !request || !address) return undefined;

  const isVoid =
    isRetired(profile, address) ||
    app.clock.now() >= send.claimed.at + LINK_LIFE_MS ||
    lastRefusalOf(consentOf(profile), request.keys) > request.refusedAt;
  return isVoid ? undefined : { request, email: address.value, person: personOf(app, profile) };
}

/** It changes nothing. */
export async function confirmationAt(app: Deps, link: LinkSubject): Promise<Confirmation> {
  const found = await lookUp(app, link);
  if (!found) return { state: 'EXPIRED', topics: [] };

  const { request, person } = found;
  const topics = request.keys.flatMap((key) => find(app.catalog, 'topics', key) ?? []);
  return { state: lacksAny(person, request.keys, app.catalog) ? 'OPEN' : 'DONE', topics, person };
}

/** A second press is a resend. */
export async function confirm(app: Deps, link: LinkSubject): Promise<Confirmation> {
  const found = await lookUp(app, link);
  if (!found) return { state: 'EXPIRED', topics: [] };

  const { request, email, person } = found;
  const owner: Caller = { name: SYSTEM_ACTOR, role: 'WRITE', identity: { proof: { email } } };
  const consent = {
    ...Object.fromEntries(request.keys.map((key) => [key, true])),
    ...(pauseEndOf(person) && { [PAUSED_UNTIL]: null }),
  };
  const record = async (answers: object) => {
    const event = {
      event: 'custom',
      name: CONFIRMED,
      messageId: `confirm:${link.messageId}`,
      timestamp: new Date(timeOfEdit(person.profile, person.now)).toISOString(),
      email,
      profile: { ...answers, consent },
    };
    const origin = { source: 'sends', signUp: request.signUp, sendIdAt: () => link.messageId };
    return (await collect(app, owner, [event], origin)).rejected[0];
  };

  // An answer may be over a limit on fields by now, which must not cost the grant.
  const rejection = (await record(request.answers)) && (await record({}));
  if (rejection) throw new Error(`A confirmation was refused: ${rejection.reason}`);

  const after = await confirmationAt(app, link);
  return after.state === 'OPEN' ? { ...after, state: 'EXPIRED' } : after;
}
