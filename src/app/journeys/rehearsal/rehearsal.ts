import { setImmediate as nextTurn } from 'node:timers/promises';
import { EVERYONE_ID } from '../../../domain/audience/managed.ts';
import { Refusal } from '../../../domain/common/refusal.ts';
import { mayHaveDone } from '../../../domain/profile/engagement.ts';
import type { Profile } from '../../../domain/profile/profile.ts';
import { identityOf } from '../../../domain/profile/replay.ts';
import { readPerson } from '../../../projections/profiles/person-events.ts';
import { SLICE_MS } from '../../../projections/slices.ts';
import type { StoredEvent } from '../../../store/event-store.ts';
import { newId } from '../../ids.ts';
import { profileOf } from '../../outbox/record.ts';
import { Findings } from './findings.ts';
import { PersonRehearsal } from './person.ts';
import type { Script } from './script.ts';
import type { Rendering } from './sink.ts';
import { timelineOf } from './timeline.ts';

/** Their streams are read together, since a store across a network answers each in its own time. */
const PEOPLE_AT_ONCE = 16;

export type RehearsalStatus = 'RUNNING' | 'DONE' | 'CANCELLED' | 'FAILED';

/** Runs a draft over a past period, one person at a time. It writes nothing. */
export class Rehearsal {
  readonly id = newId();
  readonly findings: Findings;
  status: RehearsalStatus = 'RUNNING';
  error: string | undefined;
  peopleDone = 0;
  readonly peopleTotal: number;
  /** Resolves once it has stopped, in whatever way. */
  readonly ended: Promise<void>;
  private sliceEndsAt = 0;

  constructor(readonly script: Script) {
    const rows = script.app.models.membership.knownMembers(EVERYONE_ID)?.toUint32Array();
    this.findings = new Findings(script);
    this.peopleTotal = rows?.length ?? 0;
    this.ended = this.run(rows ?? new Uint32Array()).catch((err) => {
      if (this.status === 'CANCELLED') return;
      if (!(err instanceof Refusal)) script.app.logger.error({ err }, 'A rehearsal failed.');
      this.error = err instanceof Refusal ? err.message : "The server's log gives the cause.";
      this.status = 'FAILED';
    });
  }

  cancel(): void {
    if (this.status === 'RUNNING') this.status = 'CANCELLED';
  }

  private async run(rows: Uint32Array): Promise<void> {
    const { app, journey } = this.script;
    const read = async (profile: Profile) => ({
      profile,
      timeline: timelineOf(await readPerson(app.store, profile.spans), journey),
    });

    for (let start = 0; start < rows.length; start += PEOPLE_AT_ONCE) {
      await this.pause();
      const some = [...rows.subarray(start, start + PEOPLE_AT_ONCE)];
      const profiles = some.flatMap((row) => app.models.profiles.people.peek(row) ?? []);
      const concerned = profiles.filter((profile) => this.mayStartFor(profile)).map(identityOf);
      for (const { profile, timeline } of await Promise.all(concerned.map(read))) {
        await this.rehearse(profile, timeline);
      }
      this.peopleDone += some.length;
    }
    if (this.status === 'RUNNING') this.status = 'DONE';
  }

  /** Spares reading the events of the many who never did the trigger in the period. */
  private mayStartFor({ facts }: Profile): boolean {
    const { version, from, folding } = this.script;
    const { trigger } = version;
    return (
      trigger.kind !== 'event' || mayHaveDone(facts, trigger.match.event, from, folding.valuesMax)
    );
  }

  /** Rendering is the most of the work, so only a sample is played again with all its texts. */
  private async rehearse(profile: Profile, timeline: readonly StoredEvent[]): Promise<void> {
    const { script, findings } = this;
    const play = async (rendering: Rendering) => {
      const played = new PersonRehearsal(script, profile, timeline, rendering);
      await played.play(() => this.pause());
      return played;
    };

    const played = await play('what may be empty');
    findings.count(played);
    if (!findings.lacksSamplesLike(played)) return;
    const rendered = await play('all');
    // They may have been erased meanwhile.
    if (profileOf(script.app, profile.id)) findings.sample(profile.id, rendered);
  }

  /** Lets other work in, and throws once the rehearsal has to stop. */
  private async pause(): Promise<void> {
    const { failure } = this.script.app.models.runner;
    if (failure || this.status !== 'RUNNING') throw failure ?? new Error('It was cancelled.');
    if (performance.now() < this.sliceEndsAt) return;
    await nextTurn();
    this.sliceEndsAt = performance.now() + SLICE_MS;
  }
}
