// What a rehearsal has found so far.
import { DateTime } from 'luxon';
import { type Instant, MINUTE_MS } from '../../../domain/common/time.ts';
import { countRun, noCounts } from '../../../domain/journey/run/counts.ts';
import type { Run } from '../../../domain/journey/run/run.ts';
import type { Send } from '../../../domain/message/send.ts';
import { describeSteps, type RunStep } from '../runs.ts';
import type { PersonRehearsal } from './person.ts';
import type { Script } from './script.ts';
import type { Rendered } from './sink.ts';

const QUARTER_MS = 15 * MINUTE_MS;
const SAMPLES_MAX = 12;
/** So that a rare path is among them too. */
const SAMPLES_OF_A_KIND = 2;
const KINDS_MAX = 100;

export interface Sample {
  readonly profileId: string;
  readonly run: Run;
  readonly steps: readonly (RunStep & { readonly message?: Send & Partial<Rendered> })[];
}

/** The messages of one step that fared alike. */
export interface MessageTally {
  readonly stepId: string;
  /** A message that was held, and then sent or skipped, is in two. */
  readonly outcome: 'SENT' | 'SKIPPED' | 'HELD';
  readonly code?: string;
  count: number;
}

/** The same for runs that took the same steps, and whose messages fared alike. */
function kindOf({ visits }: Run, { sink }: PersonRehearsal): string {
  return visits
    .map(({ stepId, sendId = '' }) => stepId + (sink.sends.get(sendId)?.code ?? ''))
    .join();
}

export class Findings {
  readonly counts = noCounts();
  messages = 0;
  samples: Sample[] = [];
  private readonly tallies = new Map<string, MessageTally>();
  /** By the start of each quarter of an hour, in which no zone's day changes. */
  private readonly sentAt = new Map<Instant, number>();
  private readonly sampled = new Map<string, number>();

  constructor(private readonly script: Script) {}

  get messageTallies(): MessageTally[] {
    return [...this.tallies.values()].sort((a, b) => b.count - a.count);
  }

  /** The days with any, in the account's zone, oldest first. */
  get messagesByDay(): { day: string; count: number }[] {
    const zone = this.script.catalog.settings.timeZone;
    const days = new Map<string, number>();
    for (const [at, count] of [...this.sentAt].sort(([a], [b]) => a - b)) {
      const day = DateTime.fromMillis(at, { zone }).toISODate() ?? '';
      days.set(day, (days.get(day) ?? 0) + count);
    }
    return [...days].map(([day, count]) => ({ day, count }));
  }

  count(played: PersonRehearsal): void {
    for (const run of played.runs) {
      countRun(this.counts, run, 1);
      for (const { stepId, sendId = '' } of run.visits) {
        const send = played.sink.sends.get(sendId);
        for (const code of played.sink.holds.get(sendId) ?? []) this.tally(stepId, 'HELD', code);
        if (send?.status === 'SKIPPED') this.tally(stepId, 'SKIPPED', send.code);
        if (send?.status === 'SENT') this.countSent(stepId, send);
      }
    }
  }

  lacksSamplesLike(played: PersonRehearsal): boolean {
    return played.runs.some((run) => this.isWanted(kindOf(run, played)));
  }

  sample(profileId: string, played: PersonRehearsal): void {
    for (const run of played.runs) {
      const kind = kindOf(run, played);
      if (!this.isWanted(kind)) continue;
      this.sampled.set(kind, (this.sampled.get(kind) ?? 0) + 1);
      this.keep(profileId, run, played);
    }
  }

  private isWanted(kind: string): boolean {
    const alike = this.sampled.get(kind);
    return alike === undefined ? this.sampled.size < KINDS_MAX : alike < SAMPLES_OF_A_KIND;
  }

  private countSent(stepId: string, { endedAt = 0 }: Send): void {
    const quarter = endedAt - (endedAt % QUARTER_MS);
    this.sentAt.set(quarter, (this.sentAt.get(quarter) ?? 0) + 1);
    this.messages += 1;
    this.tally(stepId, 'SENT');
  }

  private tally(stepId: string, outcome: MessageTally['outcome'], code?: string): void {
    const key = [stepId, outcome, code].join();
    const tally = this.tallies.get(key) ?? { stepId, outcome, code, count: 0 };
    tally.count += 1;
    this.tallies.set(key, tally);
  }

  private keep(profileId: string, run: Run, { sink, events }: PersonRehearsal): void {
    const hasMessage = ({ steps }: Sample) => steps.some(({ message }) => message?.content);
    const steps = describeSteps(run, this.script.version, events).map((step) => {
      const send = sink.sends.get(step.sendId ?? '');
      return { ...step, message: send && { ...send, ...sink.rendered.get(send.id) } };
    });
    this.samples = [...this.samples, { profileId, run, steps }]
      .sort((a, b) => Number(hasMessage(b)) - Number(hasMessage(a)))
      .slice(0, SAMPLES_MAX);
  }
}
