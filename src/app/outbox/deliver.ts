// Hands a claimed send to its provider, and records what came of it.

import { channelOf } from '../../domain/channel/channel.ts';
import type { Vehicle } from '../../domain/experience/vehicle.ts';
import { backOffMs } from '../../domain/job/back-off.ts';
import type { LogFact } from '../../domain/log/events.ts';
import type { Send } from '../../domain/message/send.ts';
import type { Sent } from '../../providers/provider.ts';
import { ProviderError, permanentFailure } from '../../providers/provider-error.ts';
import { providerOf } from '../../providers/registry.ts';
import { SYSTEM } from '../access/permissions.ts';
import type { CollectDeps } from '../collection/collect.ts';
import { collect } from '../collection/collect.ts';
import type { ProviderDeps } from '../connections/open-connection.ts';
import { openConnection } from '../connections/open-connection.ts';
import { bounceOf } from '../decisions/outcomes.ts';
import { recordSoftRefusal } from '../feedback/soft-bounces.ts';
import { warnOnceOfLocalLinks } from '../messages/links.ts';
import { recordKeyword } from '../messages/stops.ts';
import { decideFor } from '../people/decide-for.ts';
import type { Reads, Uses } from '../services.ts';
import type { Claim } from './claim.ts';
import type { Composed } from './compose.ts';
import { experienceOf, factOf, heldBy, holding, readClaim } from './record.ts';

export type DeliverDeps = CollectDeps &
  ProviderDeps &
  Uses<'store' | 'turns'> &
  Reads<'messages' | 'runner'>;

export type Answer = Sent | ProviderError;

/** One answer for each message. */
export async function callProvider(
  app: ProviderDeps,
  vehicle: Vehicle,
  messages: readonly Composed[],
  stop?: AbortSignal,
): Promise<Answer[]> {
  const sender = providerOf(vehicle.providerId)?.send;
  // Breaking off a call that cannot be repeated would leave its message in doubt.
  const signal = sender?.isRepeatable ? stop : undefined;

  const call = async (message: Composed) => {
    if (!sender) throw permanentFailure('The provider does not send.');
    return sender.deliver(openConnection(app, vehicle.connectionId ?? '', signal).context, message);
  };
  const asAnswer = (error: unknown) => {
    if (error instanceof ProviderError) return error;
    throw error;
  };
  return Promise.all(messages.map((message) => call(message).catch(asAnswer)));
}

/** The answer that decides: one browser that took a notification is enough. */
export function bestOf(answers: readonly Answer[]): Answer {
  const rank = (answer: Answer) => {
    if (!(answer instanceof ProviderError)) return 0;
    return answer.inDoubt || answer.mayHaveActed ? 1 : answer.retryable ? 2 : 3;
  };
  const [best] = answers.toSorted((a, b) => rank(a) - rank(b));
  return best ?? permanentFailure('The person has no push subscription.');
}

interface Worker {
  /** The claim is of the experience that the worker asked for, and not of a better one. */
  readonly isOwn: boolean;
  readonly signal: AbortSignal;
  /** The provider has taken the message, and only the record of that is left to write. */
  onAccepted(): void;
}

interface Delivered {
  readonly refusal?: ProviderError;
  /** The worker's whole queue should wait the refusal out. */
  readonly isOfQueue: boolean;
}

export async function deliver(app: DeliverDeps, claim: Claim, worker: Worker): Promise<Delivered> {
  const { send, vehicle, messages, data } = claim;
  const { isMail } = channelOf(send);
  if (isMail && send.policy === 'MARKETING') warnOnceOfLocalLinks(app);

  const answers = await callProvider(app, vehicle, messages, worker.signal);
  const answer = bestOf(answers);
  const isOfQueue = worker.isOwn && isOfConnection(send, answer);

  if (answer instanceof ProviderError && answer.hasOptedOut && data.addressKey) {
    await recordKeyword(app, 'NumberStopped', data.addressKey, data.attemptId);
  }

  const gone = messages.filter((_, index) => isGone(answers[index]));
  const endings = gone.flatMap(({ subscription }): LogFact[] => {
    const ended = subscription && { endpoint: subscription.endpoint };
    return ended
      ? [{ type: 'PushSubscriptionEnded', subject: send.experienceId, data: ended }]
      : [];
  });
  await decideFor(app, send.profileId, () => {
    if (!(answer instanceof ProviderError)) worker.onAccepted();
    const held = heldBy(app, data);
    return { facts: held ? [...factsAfter(app, held, data, answer, isOfQueue), ...endings] : [] };
  });
  if (isMail && gone.length > 0) await recordBounce(app, data);
  if (answer instanceof ProviderError && answer.isSoftBounce) {
    await recordSoftRefusal(app, vehicle, data);
  }

  return { refusal: answer instanceof ProviderError ? answer : undefined, isOfQueue };
}

/** For the demo, whose mails go to no provider. */
export async function recordAccepted(app: DeliverDeps, { send, data }: Claim, reply: string) {
  await decideFor(app, send.profileId, () => {
    const held = heldBy(app, data);
    return { facts: held ? factsAfter(app, held, data, { reply }, false) : [] };
  });
}

function isGone(answer: Answer | undefined): boolean {
  return answer instanceof ProviderError && answer.addressGone;
}

/** A visitor chooses their push endpoint, so what it answers may not hold up anyone else. */
function isOfConnection(send: Send, answer: Answer): boolean {
  const { goesToBrowsers, isMail } = channelOf(send);
  if (!(answer instanceof ProviderError) || goesToBrowsers) return false;
  return !answer.ofMessage && !(isMail && answer.addressGone);
}

function isRepeatable(app: DeliverDeps, send: Send): boolean {
  const { channel, providerId } = experienceOf(app, send).vehicle;
  return channel === send.channel && providerOf(providerId)?.send?.isRepeatable === true;
}

/** A send that is to be tried again waits by itself, unless its job has done or will do the waiting. */
function factsAfter(
  app: DeliverDeps,
  send: Send,
  claim: Claim['data'],
  answer: Answer,
  isDueAtOnce: boolean,
): LogFact[] {
  const { sendId, delivery } = claim;
  const delivered: LogFact[] = send.isCounted
    ? []
    : [{ type: 'ExperienceDelivered', subject: send.experienceId, data: delivery }];

  if (!(answer instanceof ProviderError)) {
    return [factOf(send, { type: 'SendAccepted', data: { sendId, ...answer } }), ...delivered];
  }

  const mayHaveLeft = (answer.inDoubt || answer.mayHaveActed) && !isRepeatable(app, send);
  // After an error it has most likely not left, so it gets one more try. After silence it likely has.
  if (mayHaveLeft && (answer.inDoubt || send.mayHaveLeft)) {
    return [unconfirmed(send, answer), ...delivered];
  }

  const { message: reason, codes } = answer;
  if (!isOfConnection(send, answer) && !answer.retryable) {
    const refused = factOf(send, { type: 'SendRefused', data: { sendId, reply: reason, codes } });
    return channelOf(send).isMail && isGone(answer) ? [refused, bounceOf(delivery)] : [refused];
  }
  const waitMs = isDueAtOnce ? 0 : backOffMs(send.attempts, answer, Math.random());
  const until = app.clock.now() + waitMs;
  const hold = { code: 'PROVIDER', reason, until } as const;
  return holding(send, { ...hold, codes, mayHaveLeft: mayHaveLeft || undefined });
}

function unconfirmed(send: Send, { message }: ProviderError): LogFact {
  const reason = `${message} It may have been sent, and is not tried again.`;
  return factOf(send, { type: 'SendUnconfirmed', data: { sendId: send.id, reason } });
}

async function recordBounce(app: DeliverDeps, { sendId, address }: Claim['data']): Promise<void> {
  const bounce = { event: 'bounce', email: address, messageId: `bounce:${sendId}` };
  await collect(app, SYSTEM, [bounce], {
    source: 'sends',
    fromProvider: true,
    sendIdAt: () => sendId,
  });
}

/** Ends a claim whose worker died before it recorded an answer. */
export async function endLapsedClaim(app: DeliverDeps, lapsed: Send): Promise<void> {
  const claim = await readClaim(app, lapsed);
  const silence = new ProviderError("Baton stopped before it had the provider's answer.", {
    retryable: true,
    inDoubt: true,
  });

  await decideFor(app, lapsed.profileId, () => {
    const send = heldBy(app, { sendId: lapsed.id, attemptId: lapsed.claimed?.attemptId ?? '' });
    if (!send) return { facts: [] };
    // After a split, the claim may have been in the stream of someone who has been erased.
    return {
      facts: claim ? factsAfter(app, send, claim, silence, true) : [unconfirmed(send, silence)],
    };
  });
}
