// A send is a decision on its channel, among all that is due for the person. The winner is claimed.

import { isRationed } from '../../domain/channel/address.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { MINUTE_MS } from '../../domain/common/time.ts';
import type { Loss } from '../../domain/decision/choose.ts';
import { HOLDOUT } from '../../domain/decision/eligibility.ts';
import { reasonForLoss } from '../../domain/decision/reasons.ts';
import { type Candidate, publishedCandidates } from '../../domain/experience/candidates.ts';
import type { LogFact } from '../../domain/log/events.ts';
import type { RefusalFacts, SendEventData } from '../../domain/message/events.ts';
import { isWaiting, type Send } from '../../domain/message/send.ts';
import {
  CEILING,
  candidateOf,
  type Hold,
  heldAtMost,
  type Recipient,
  reasonToSkip,
  sharesCap,
  verdictOn,
} from '../../domain/message/verdict.ts';
import { currentIdentifier, type Profile } from '../../domain/profile/profile.ts';
import { type Skip, UNPUBLISHED } from '../../domain/trigger/review.ts';
import { variantsOf } from '../../domain/trigger/variants.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { App } from '../app.ts';
import { decideAmong, placeDecision, type Selection } from '../decisions/among.ts';
import { newId } from '../ids.ts';
import { jobId } from '../jobs/job-kind.ts';
import { importHold } from '../jobs/running-import.ts';
import { type Decided, decideFor } from '../people/decide-for.ts';
import { reviewPerson } from '../triggers/review.ts';
import { type Addressee, addresseeOf } from './addressee.ts';
import { countUntrustedMail, isUnderCeiling } from './ceiling.ts';
import { type Composed, compose, subjectOf } from './compose.ts';
import { factOf, readClaim, skipped } from './record.ts';
import { readerOf } from './wording.ts';

export const SEND_JOB = 'send';
/** Longer than a connection and a call can take together. */
const CLAIM_LEASE_MS = 2 * MINUTE_MS;

/** A send that this worker alone may now hand to its provider. */
export interface Claim {
  readonly send: Send;
  readonly candidate: Candidate;
  readonly messages: readonly Composed[];
  readonly data: SendEventData['SendClaimed'];
}

interface Claiming extends Decided {
  readonly claim?: Claim;
}

interface Contender {
  readonly send: Send;
  readonly candidate: Candidate;
}

/** Holds or skips a due send, or claims it, or claims a better one of the same person. */
export async function claimFor(app: App, due: Send): Promise<Claim | undefined> {
  await reviewPerson(app, due.profileId);
  const decided = await decideFor(app, due.profileId, (profile) => decideOn(app, profile, due.id));
  return decided?.claim && (await stillStands(app, decided.claim)) ? decided.claim : undefined;
}

type Situation = Recipient & Addressee;

async function situationOf(app: App, profile: Profile, sendId: string): Promise<Situation> {
  const { table } = app.models.sends;
  const addressee = await addresseeOf(app, profile, table.get(sendId)?.browser);
  const email = !addressee.browser && currentIdentifier(profile, 'email');
  const toAddress = (email ? table.toAddress(email.key) : []).filter(
    ({ id }) => !addressee.sends.some((own) => own.id === id),
  );
  return {
    ...addressee,
    catalog: app.catalog,
    sendsToAddress: [...toAddress, ...addressee.inherited],
    isUnderCeiling: () => isUnderCeiling(app),
  };
}

async function decideOn(app: App, profile: Profile, sendId: string): Promise<Claiming> {
  const recipient = await situationOf(app, profile, sendId);
  const { person, sends } = recipient;
  const own = sends.find(({ id }) => id === sendId);
  if (!own || !isWaiting(own) || !isReady(own, person)) return { facts: [] };

  const importing = importHold(app, profile);
  if (importing) return { facts: holding(own, importing) };

  const verdict = verdictOn(own, recipient);
  if ('skip' in verdict) return { facts: [skipped(app, person, own, verdict.skip)] };
  if ('hold' in verdict) return { facts: holding(own, verdict.hold) };
  if (own.isCounted) return claimAgain(app, recipient, own, verdict.candidate);

  const contenders: Contender[] = [{ send: own, ...verdict }];
  for (const send of sends.filter((other) => isRival(app, other, verdict.candidate, person))) {
    const rival = verdictOn(send, recipient);
    const isNew = !contenders.some((each) => each.send.experienceId === send.experienceId);
    if (isNew && 'candidate' in rival) contenders.push({ send, ...rival });
  }
  return decideAmongSends(app, recipient, contenders);
}

/** A send that waits for the ceiling has no time of its own: it goes when there is room. */
function isReady({ code, checkAt = 0 }: Send, { now }: Person): boolean {
  return checkAt <= now || code === 'UNTRUSTED_CEILING';
}

/**
 * Whoever decides also sends the winner. So that one destination does not hold up another, a send on
 * another connection takes part only if a cap is at stake, and one whose job is failing never does.
 */
function isRival(app: App, other: Send, own: Candidate, person: Person): boolean {
  const { channel, connectionId } = own.experience.vehicle;
  if (other.channel !== channel || !isWaiting(other) || !isReady(other, person)) return false;
  if (other.isCounted) return false;

  const job = app.jobs.find(jobId({ name: SEND_JOB }, other.experienceId));
  if (!job) return false;
  if (job.connectionId !== connectionId && !sharesCap(app.catalog, own, other)) return false;

  const { isCancelled, failures } = app.jobs.stateOf(job);
  return !isCancelled && failures === 0 && app.jobs.heldUntil(job) === undefined;
}

export function holding(send: Send, hold: Hold & RefusalFacts): LogFact[] {
  const isKnown = isWaiting(send) && send.code === hold.code && send.checkAt === hold.until;
  return isKnown ? [] : [factOf(send, { type: 'SendHeld', data: { sendId: send.id, ...hold } })];
}

async function decideAmongSends(
  app: App,
  recipient: Situation,
  contenders: readonly Contender[],
): Promise<Claiming> {
  const { person, catalog, browser } = recipient;
  const sendOf = (candidate: Candidate) =>
    contenders.find((each) => each.candidate === candidate)?.send;
  const facts: LogFact[] = [];
  const ended = new Set<Send>();
  const skip = (send: Send | undefined, why: Skip) => {
    if (send && !ended.has(send)) facts.push(skipped(app, person, send, why));
    if (send) ended.add(send);
  };

  // One that is merely beaten stays due, and is in the next decision.
  const onLoss = (candidate: Candidate, loss: Loss) => {
    if (loss.kind === 'ruledOut') skip(sendOf(candidate), loss.obstacle);
    if (loss.kind !== 'unlikely') return;
    skip(sendOf(candidate), { code: 'UNLIKELY', reason: reasonForLoss(candidate, loss) });
  };
  const candidates = publishedCandidates(catalog).filter(sendOf);
  const { served, withheld } = decideAmong(app, person, candidates, {
    trigger: 'send',
    browser,
    onLoss,
  });
  for (const { candidate, fact } of withheld) {
    facts.push(fact);
    skip(sendOf(candidate), HOLDOUT);
  }

  const [winner] = served;
  const send = winner && sendOf(winner.candidate);
  if (!send) return { facts };

  const { facts: claiming, claim } = await claimWinner(app, recipient, send, winner);
  const { name } = winner.candidate.experience;
  const variants = claim ? variantsOf(catalog, winner.candidate.experience) : [];
  for (const other of recipient.sends.filter(isWaiting)) {
    if (other.experienceId === send.experienceId || !variants.includes(other.experienceId))
      continue;
    skip(other, { code: 'OTHER_VARIANT', reason: `The person gets its variant "${name}".` });
  }
  return { facts: [...claiming, ...facts], claim };
}

/** A repeat that an editor asked for competes with nothing: its decision was made the first time. */
async function claimAgain(app: App, addressee: Addressee, send: Send, candidate: Candidate) {
  const { now } = addressee.person;
  const delivery = (await readClaim(app, send))?.delivery ?? placeDecision(candidate, now);
  return claimWinner(app, addressee, send, { candidate, delivery });
}

async function claimWinner(
  app: App,
  addressee: Addressee,
  send: Send,
  { candidate, delivery }: Omit<Selection, 'fact'>,
): Promise<Claiming> {
  const { person } = addressee;
  const reader = await readerOf(app, addressee);
  let messages: Composed[];
  try {
    messages = compose(app, reader, candidate, { id: send.id, at: send.dueAt });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { facts: [skipped(app, person, send, { code: 'UNRENDERABLE', reason: error.message })] };
  }

  if (isRationed(send, person.profile) && !(await countUntrustedMail(app))) {
    return { facts: holding(send, heldAtMost(send, CEILING)) };
  }

  const email = send.channel === 'email' ? currentIdentifier(person.profile, 'email') : undefined;
  const endpoints = messages.flatMap(({ subscription }) => subscription?.endpoint ?? []);
  const data = {
    sendId: send.id,
    attemptId: newId(),
    leaseUntil: app.clock.now() + CLAIM_LEASE_MS,
    delivery: { ...delivery, decisionId: send.id },
    address: email?.value ?? (endpoints.join(' ') || undefined),
    addressKey: email?.key,
    subject: messages[0] && subjectOf(messages[0]),
  };
  const claim = { send, candidate, messages, data };
  return { facts: [factOf(send, { type: 'SendClaimed', data })], claim };
}

/** The send, while the log says that this claim has it. */
export function heldBy(
  app: App,
  { sendId, attemptId }: Pick<Claim['data'], 'sendId' | 'attemptId'>,
): Send | undefined {
  const send = app.models.sends.table.get(sendId);
  return send?.status === 'SENDING' && send.claimed?.attemptId === attemptId ? send : undefined;
}

/**
 * The last check. An opt-out or an unpublish is in another stream, and so cannot fail the claim's
 * append; but this node has now seen everything that is in the log before the claim.
 */
async function stillStands(app: App, { send: { profileId }, data }: Claim): Promise<boolean> {
  const decided = await decideFor(app, profileId, async (profile) => {
    const recipient = await situationOf(app, profile, data.sendId);
    const send = heldBy(app, data);
    if (!send) return { facts: [], stands: false };

    const candidate = candidateOf(app.catalog, send);
    const skip = candidate ? reasonToSkip(send, candidate, recipient) : UNPUBLISHED;
    return { facts: skip ? [skipped(app, recipient.person, send, skip)] : [], stands: !skip };
  });
  return decided?.stands ?? false;
}
