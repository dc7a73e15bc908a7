// The first step of sending: a worker takes a due message for itself, or records why it cannot go.

import { memoized } from '../../domain/catalog/memo.ts';
import { channelOf } from '../../domain/channel/channel.ts';
import { amended } from '../../domain/common/amended.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { MINUTE_MS } from '../../domain/common/time.ts';
import type { Delivery } from '../../domain/decision/events.ts';
import type { Vehicle } from '../../domain/experience/vehicle.ts';
import type { Hold, SendEventData } from '../../domain/message/events.ts';
import { CEILING, isRationed, rulesOf } from '../../domain/message/policy.ts';
import { isReady, type Send } from '../../domain/message/send.ts';
import { reasonToSkip, untilDeadline, verdictOn } from '../../domain/message/verdict.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { type CouponDeps, withCoupons } from '../coupons/taking.ts';
import { hasWaitedForCoupon } from '../coupons/waiting.ts';
import { newId } from '../ids.ts';
import { importHold } from '../jobs/running-import.ts';
import { originOf } from '../messages/origins.ts';
import { type Decided, decideFor } from '../people/decide-for.ts';
import type { Uses } from '../services.ts';
import { addresseeOf } from './addressee.ts';
import { countUntrustedMail, isUnderCeiling } from './ceiling.ts';
import type { ComposeDeps } from './compose.ts';
import { type Composed, compose, subjectOf } from './compose.ts';
import type { Choice, OriginDeps, Situation } from './origin.ts';
import { queueOf } from './queues.ts';
import {
  experienceOf,
  factOf,
  heldBy,
  holding,
  readClaim,
  skipped,
  soleDelivery,
} from './record.ts';
import { contestOf, type IsStalled, originsAtStake } from './rivals.ts';
import { readerOf } from './wording.ts';

export type ClaimDeps = OriginDeps & ComposeDeps & CouponDeps & Uses<'jobs'>;

/** Longer than a connection and a call can take together. */
const CLAIM_LEASE_MS = 2 * MINUTE_MS;

/** A send that this worker alone may now hand to its provider. */
export interface Claim {
  readonly send: Send;
  readonly vehicle: Vehicle;
  readonly messages: readonly Composed[];
  readonly data: SendEventData['SendClaimed'];
}

interface Claiming extends Decided {
  readonly claim?: Claim;
}

/** Holds or skips a due send, or claims it, or claims a better one of the same person. */
export async function claimFor(
  app: ClaimDeps,
  due: Send,
  isStalled: IsStalled = () => false,
): Promise<Claim | undefined> {
  for (const origin of originsAtStake(app, due)) await origin.refresh?.(app, due.profileId);
  const decided = await decideFor<Claiming>(app, due.profileId, async (profile) => {
    const situation = await situationOf(app, profile, due);
    const send = situation.sends.find(({ id }) => id === due.id);
    return send ? decideOn(app, situation, send, isStalled) : { facts: [] };
  });
  return decided?.claim && (await stillStands(app, decided.claim)) ? decided.claim : undefined;
}

export async function situationOf(
  app: OriginDeps,
  profile: Profile,
  send: Send,
): Promise<Situation> {
  const addressee = await addresseeOf(app, profile, send);
  const key = channelOf(send).addressOf(addressee, send.toKey)?.key;
  const toAddress = key ? app.models.messages.table.toAddress(key, send.key) : [];
  const ofOthers = toAddress.filter(({ id }) => !addressee.sends.some((own) => own.id === id));
  const runOf = memoized(({ runId = '' }: Send) => app.models.journeys.runs.get(runId));
  return {
    catalog: app.catalog,
    sendsToAddress: [...ofOthers, ...addressee.inherited],
    isUnderCeiling: () => isUnderCeiling(app),
    runOf,
    usageFor: (each) => app.models.messages.usageOf(queueOf(experienceOf(app, each)).connectionId),
    ...addressee,
  };
}

async function decideOn(
  app: ClaimDeps,
  situation: Situation,
  send: Send,
  isStalled: IsStalled,
): Promise<Claiming> {
  const { person, catalog, row } = situation;
  const origin = originOf(send);
  const experience = experienceOf(app, send);
  const isDue = isReady(send, person.now) || hasWaitedForCoupon(app, send, experience);
  if (!isDue || origin.pauseOf?.(catalog, experience)) return { facts: [] };

  const importing = rulesOf(send).waitsForImports && importHold(app, { row });
  if (importing) return { facts: holding(send, importing) };

  const { skip, hold } = verdictOn(send, situation, origin);
  if (skip) return { facts: [skipped(app, person, send, skip)] };
  if (hold) return { facts: holding(send, hold) };

  const { winner, facts, factsIfClaimed = [] } = await choose(app, situation, send, isStalled);
  if (!winner) return { facts };

  const { claim, facts: claiming } = await claimWinner(
    app,
    situation,
    winner.send,
    winner.delivery,
  );
  return { claim, facts: [...claiming, ...facts, ...(claim ? factsIfClaimed : [])] };
}

async function choose(
  app: ClaimDeps,
  situation: Situation,
  send: Send,
  isStalled: IsStalled,
): Promise<Choice> {
  // A repeat that an editor asked for competes with nothing: its decision was made the first time.
  if (send.isCounted) {
    const delivery = (await readClaim(app, send))?.delivery ?? soleDelivery(app, situation, send);
    return { winner: { send, delivery }, facts: [] };
  }

  const { leader, rivals } = contestOf(app, situation, send, isStalled);
  const origin = originOf(leader);
  if (origin.choose) return origin.choose(app, situation, leader, rivals);
  return { winner: { send: leader, delivery: soleDelivery(app, situation, leader) }, facts: [] };
}

async function claimWinner(
  app: ClaimDeps,
  situation: Situation,
  send: Send,
  delivery: Delivery,
): Promise<Claiming> {
  const { person } = situation;
  const experience = experienceOf(app, send);
  const { id, dueAt: at, toKey } = send;
  const reader = await readerOf(app, situation);
  const { variables, wording, skip } = (await originOf(send).prepare?.(app, reader, send)) ?? {};
  if (skip) return { facts: [skipped(app, person, send, skip)] };

  const held = (hold: Hold) => ({
    facts: holding(send, untilDeadline(hold, send, situation, originOf(send))),
  });

  let messages: Composed[];
  try {
    const filled = await withCoupons(app, send, (coupons) =>
      compose(app, wording ? { ...reader, wording } : reader, experience, {
        id,
        at,
        toKey,
        variables: { ...variables, ...coupons },
      }),
    );
    if ('hold' in filled) return held(filled.hold);
    messages = filled.rendered;
  } catch (error) {
    // A store that cannot take a coupon's event is no fault of the message.
    if (!(error instanceof Refusal) || error.facts.code === 'UNAVAILABLE') throw error;
    return { facts: [skipped(app, person, send, { code: 'UNRENDERABLE', reason: error.message })] };
  }

  if (isRationed(send, situation) && !(await countUntrustedMail(app))) return held(CEILING);

  const address = channelOf(send).addressOf(situation, toKey);
  const data = {
    sendId: id,
    attemptId: newId(),
    leaseUntil: app.clock.now() + CLAIM_LEASE_MS,
    delivery: amended(delivery, { decisionId: id }),
    address: address?.text,
    addressKey: address?.key,
    subject: messages[0] && subjectOf(messages[0]),
  };
  const claim = { send, vehicle: experience.vehicle, messages, data };
  return { facts: [factOf(send, { type: 'SendClaimed', data })], claim };
}

/**
 * The last check. An opt-out or an unpublish is in another stream, and so cannot fail the claim's
 * append; but this node has now seen everything that is in the log before the claim.
 */
async function stillStands(app: ClaimDeps, claim: Claim): Promise<boolean> {
  const decided = await decideFor(app, claim.send.profileId, async (profile) => {
    const situation = await situationOf(app, profile, claim.send);
    const send = heldBy(app, claim.data);
    if (!send) return { facts: [], stands: false };

    const skip = reasonToSkip(send, situation, originOf(send));
    return { facts: skip ? [skipped(app, situation.person, send, skip)] : [], stands: !skip };
  });
  return decided?.stands ?? false;
}
