// What stands in for the outbox. It applies the outbox's own verdicts and templates, and sends nothing.
import { getAny } from '../../../domain/catalog/lookup.ts';
import { channelOf } from '../../../domain/channel/channel.ts';
import { subscriptionsByCookie } from '../../../domain/channel/push-subscriptions.ts';
import type { JsonObject } from '../../../domain/common/json.ts';
import { Refusal } from '../../../domain/common/refusal.ts';
import type { Instant } from '../../../domain/common/time.ts';
import type { Run } from '../../../domain/journey/run/run.ts';
import { HELD_OUT, isWithheld, JOURNEY_RULES } from '../../../domain/journey/run/sending.ts';
import type { HoldCode, SendEvent, SendEventData, Skip } from '../../../domain/message/events.ts';
import { UNUSED } from '../../../domain/message/pace.ts';
import { evolveSend, isWaiting, queuedSend, type Send } from '../../../domain/message/send.ts';
import { verdictOn } from '../../../domain/message/verdict.ts';
import { compose, subjectOf } from '../../outbox/compose.ts';
import type { Situation } from '../../outbox/origin.ts';
import { readerOf } from '../../outbox/wording.ts';
import { staleSkip, variablesOfRun } from '../variables.ts';
import { partsThatMayBeEmpty } from './doubtful-parts.ts';
import type { Script } from './script.ts';
import type { StandIn } from './stand-in.ts';

export interface Rendered {
  readonly subject?: string;
  readonly content: JsonObject;
}

export type Rendering = 'all' | 'what may be empty';

const NO_BASIS = { configRevision: 0, experienceVersion: 0, grounds: [] };

export class Sink {
  readonly sends = new Map<string, Send>();
  /** By send id. */
  readonly rendered = new Map<string, Rendered>();
  readonly holds = new Map<string, Set<HoldCode>>();

  constructor(
    private readonly script: Script,
    private readonly standIn: StandIn,
    private readonly rendering: Rendering,
    private readonly runOf: (send: Send) => Run | undefined,
  ) {}

  get nextCheckAt(): Instant {
    return Math.min(...this.waiting().map(({ checkAt = Number.POSITIVE_INFINITY }) => checkAt));
  }

  queue(data: Omit<SendEventData['SendQueued'], 'basis'>): void {
    const profileId = this.standIn.person.profile.id;
    this.sends.set(data.sendId, queuedSend({ basis: NO_BASIS, ...data }, profileId, this.logged));
  }

  /** Looks at the send that has been due the longest. Answers whether there was one. */
  async next(): Promise<boolean> {
    const isDue = (send: Send) =>
      (send.checkAt ?? 0) <= this.standIn.now || this.runOf(send)?.ended !== undefined;
    const [send] = this.waiting()
      .filter(isDue)
      .sort((a, b) => (a.checkAt ?? 0) - (b.checkAt ?? 0));
    if (!send) return false;

    const situation = this.situationFor(send);
    const { hold, skip } = verdictOn(send, situation, JOURNEY_RULES);
    if (hold) {
      this.holds.set(send.id, (this.holds.get(send.id) ?? new Set()).add(hold.code));
      this.record(send, { type: 'SendHeld', data: { sendId: send.id, ...hold } });
      return true;
    }

    const refusal = skip ?? (await this.deliver(send, situation));
    if (refusal) this.record(send, { type: 'SendSkipped', data: { sendId: send.id, ...refusal } });
    return true;
  }

  private async deliver(send: Send, situation: Situation): Promise<Skip | undefined> {
    const { journey, version } = this.script;
    const { id: sendId, experienceId, channel } = send;
    if (isWithheld(send, situation.profile, journey.id, version)) return HELD_OUT;
    const skip = await this.render(send, situation);
    if (skip) return skip;

    const isTransactional = send.policy === 'TRANSACTIONAL' || undefined;
    const delivery = { decisionId: sendId, experienceId, channel, isTransactional };
    const claim = { sendId, attemptId: sendId, leaseUntil: this.standIn.now, delivery };
    const claimed = this.record(send, { type: 'SendClaimed', data: claim });
    this.record(claimed, { type: 'SendAccepted', data: { sendId, reply: '' } });
    this.standIn.takeDelivery(delivery);
    return undefined;
  }

  private async render(send: Send, situation: Situation): Promise<Skip | undefined> {
    const { app, catalog, version } = this.script;
    const whole = getAny(catalog, 'experiences', send.experienceId);
    const trigger = this.runOf(send)?.trigger;
    const skip = trigger && (await staleSkip(app, situation, trigger, version, whole));
    const experience = this.rendering === 'all' ? whole : partsThatMayBeEmpty(whole);
    if (skip || !trigger || !experience) return skip;

    const reader = await readerOf(app, situation);
    const variables = await variablesOfRun(app, reader, trigger, version);
    try {
      const draft = { id: send.id, at: send.dueAt, variables, isTest: true as const };
      const [message] = await compose(app, reader, experience, draft);
      if (message)
        this.rendered.set(send.id, { subject: subjectOf(message), content: message.content });
      return undefined;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { code: 'UNRENDERABLE', reason: error.message };
    }
  }

  /** The hourly ceiling and a connection's limits depend on everyone at once, and are left out. */
  private situationFor(send: Send): Situation {
    const { app, catalog } = this.script;
    const { person, events } = this.standIn;
    const { profile } = person;
    const subscriptions = channelOf(send).goesToBrowsers
      ? subscriptionsByCookie(profile, app.models.messages.browsers).get(undefined)
      : undefined;

    return {
      catalog,
      row: profile.row,
      profile,
      person,
      events,
      subscriptions: subscriptions ?? [],
      stops: app.models.messages.stops.asOf(person.now),
      sends: [...this.sends.values()],
      inherited: [],
      sendsToAddress: [],
      isUnderCeiling: () => true,
      usageFor: () => UNUSED,
      runOf: this.runOf,
    };
  }

  private waiting(): Send[] {
    return [...this.sends.values()].filter(isWaiting);
  }

  private record(send: Send, event: SendEvent): Send {
    const next = evolveSend(send, event, this.logged);
    this.sends.set(send.id, next);
    return next;
  }

  private get logged() {
    const position = String(this.sends.size).padStart(10, '0');
    return { stream: '', revision: 0, position, at: this.standIn.now };
  }
}
