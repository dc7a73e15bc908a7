// One person's part in a rehearsal: the live decider, on another clock, with a sink for its messages.

import { Refusal } from '../../../domain/common/refusal.ts';
import { type Instant, NEVER } from '../../../domain/common/time.ts';
import { decide, nextDueAt, type Progress } from '../../../domain/journey/run/decide.ts';
import type { RunEvent } from '../../../domain/journey/run/events.ts';
import { type Decline, isOpen, type Run } from '../../../domain/journey/run/run.ts';
import { sendOfProgress } from '../../../domain/journey/run/sending.ts';
import type { RunSituation } from '../../../domain/journey/run/situation.ts';
import { triggerStatements } from '../../../domain/journey/run/trigger-event.ts';
import type { UpdateStep } from '../../../domain/journey/step.ts';
import { isEvent } from '../../../domain/log/events.ts';
import type { Profile } from '../../../domain/profile/profile.ts';
import { inSlices } from '../../../projections/slices.ts';
import type { StoredEvent } from '../../../store/event-store.ts';
import { personAsOf } from '../situation.ts';
import { updateOf } from '../update.ts';
import { PastNews } from './news.ts';
import type { Script } from './script.ts';
import { type Rendering, Sink } from './sink.ts';
import { StandIn } from './stand-in.ts';

export class PersonRehearsal {
  readonly runs: Run[] = [];
  readonly events: RunEvent[] = [];
  readonly sink: Sink;
  private readonly declines = new Map<string, Decline>();
  private readonly standIn: StandIn;
  private readonly news: PastNews;
  /** After this, no event of theirs can start a run. */
  private readonly lastChance: Instant;

  constructor(
    private readonly script: Script,
    profile: Profile,
    timeline: readonly StoredEvent[],
    rendering: Rendering,
  ) {
    this.standIn = new StandIn(script, profile, timeline);
    this.news = new PastNews(script, timeline);
    this.sink = new Sink(script, this.standIn, rendering, ({ runId }) =>
      this.runs.find(({ id }) => id === runId),
    );

    const mayTrigger = (event: StoredEvent) =>
      event.metadata.at < script.to &&
      isEvent(event, 'ActivityRecorded') &&
      script.watches.mayStart(event.data);
    const isByEvent = script.version.trigger.kind === 'event';
    this.lastChance = isByEvent ? (timeline.findLast(mayTrigger)?.metadata.at ?? -NEVER) : NEVER;
  }

  /** `pause` lets other work in. */
  async play(pause: () => Promise<void>): Promise<void> {
    const { script, standIn } = this;
    if (this.lastChance < script.from) return;
    await inSlices(standIn.begin());

    let dueAt = script.from;
    for (;;) {
      const isIdle = !this.runs.some(isOpen);
      const audienceIds = isIdle ? script.entranceIds : [...script.entranceIds, ...script.goalIds];
      const changeAt = audienceIds.length > 0 ? standIn.nextChangeIn(audienceIds) : NEVER;
      const time = Math.min(standIn.nextEventAt, dueAt, changeAt, this.news.nextAt);
      if (time >= script.to || (isIdle && time > this.lastChance)) return;

      const isWatched = standIn.moveTo(time);
      const goesByFields = audienceIds.length > 0 || script.version.trigger.kind === 'date';
      const hasNews = this.news.nextAt <= time;
      if (hasNews) await this.news.catchUp(standIn);
      if (isWatched || hasNews || goesByFields || time >= dueAt) dueAt = await this.settle(pause);
      await pause();
    }
  }

  /** Does all that is due now. Answers with the time at which more will be. */
  private async settle(pause: () => Promise<void>): Promise<Instant> {
    if (!this.standIn.exists) return NEVER;
    for (;;) {
      await pause();
      const situation = this.situation();
      const progress = await decide(situation);
      if (progress) this.record(progress, situation);
      else if (!(await this.sink.next()))
        return Math.min(nextDueAt(situation), this.sink.nextCheckAt);
    }
  }

  private record(progress: Progress, situation: RunSituation): void {
    const { owner, events, run } = progress;
    this.events.push(...events);
    for (const event of events) this.standIn.takeRunEvent(event);
    for (const { type, data } of events) {
      if (type === 'RunDeclined') this.declines.set(owner, { owner, ...data });
    }
    if (!run) return;

    const index = this.runs.findLastIndex(({ id }) => id === run.id);
    this.runs[index < 0 ? this.runs.length : index] = run;
    const send = sendOfProgress(progress, situation);
    if (send) this.sink.queue(send);
  }

  private situation(): RunSituation {
    const { app, catalog, journey, version, plan, from } = this.script;
    const { standIn, sink } = this;
    const { person, signals, interval } = standIn;
    return {
      catalog,
      ruleEnv: plan.ruleEnv,
      limits: app.limits,
      journey,
      opening: { position: '', at: from, running: { position: '', at: from } },
      person,
      runs: this.runs,
      declines: [...this.declines.values()],
      signals,
      versionOf: () => version,
      sendOf: (id) => sink.sends.get(id),
      newSendId: () => String(sink.sends.size),
      interval: async () => interval,
      awaitedNews: async () => this.news.awaited,
      personAsOf: (time, which) => personAsOf(app, standIn, time, which),
      triggerEvents: async (trigger) =>
        triggerStatements(trigger, person.profile, await standIn.events()).map(
          (each) => each.activity,
        ),
      update: (run, step) => this.update(run, step),
    };
  }

  private async update(run: Run, step: UpdateStep): Promise<string | undefined> {
    const { app, version } = this.script;
    const { person, events } = this.standIn;
    try {
      this.standIn.takeUpdate(await updateOf(app, { person, events }, run, version, step));
      return undefined;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return error.message;
    }
  }
}
