import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Activity } from '../../domain/activity/activity.ts';
import { identifiersOf } from '../../domain/activity/identifiers.ts';
import { normalizeActivity } from '../../domain/activity/normalize.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { wouldUndoErasure } from '../../domain/identity/erasure.ts';
import { respelled } from '../../domain/identity/spellings.ts';
import {
  changesIn,
  digestFor,
  entryOf,
  joinRows,
  namesTheSame,
} from '../../domain/source/ledger.ts';
import { meaningOf, type RowProblem, type Source } from '../../domain/source/source.ts';
import { type Batch, batchesOf, emptyBatch, storeBatch } from '../../files/batches.ts';
import { optOutIn } from '../../files/consent/opt-outs.ts';
import type { FilePlan } from '../../files/file-plan.ts';
import { Problems, withoutValues } from '../../files/problems.ts';
import type { ScratchMap, Workspace } from '../../files/workspace.ts';
import { SYSTEM } from '../access/permissions.ts';
import { arrivalFrom } from '../collection/arrival.ts';
import { whenAdmitted } from '../collection/bulk.ts';
import { finishImport, type ImportDeps, importEvents, startImport } from '../collection/imports.ts';
import type { JobRun } from '../jobs/job-kind.ts';
import type { Reads } from '../services.ts';
import { type Placed, revertedTotals } from './reverted-totals.ts';

export type WriterDeps = ImportDeps & Reads<'sources'>;

const PEOPLE_A_BATCH = 500;

interface Checked extends Placed {
  readonly key: string;
  readonly activity: Activity;
}

/** Stores what is new in one reading, as an import that sets off no send. With no news, it makes none. */
export class RowWriter {
  private importId: string | undefined;
  private readonly counts = { stored: 0, unchanged: 0, erased: 0 };
  private readonly refusals = new Problems();
  private readonly passedOver = new Problems();
  /** Each person's rows as one, by their key. */
  private readonly people: ScratchMap;
  private readonly keysInOrder: ScratchMap;
  private peopleCount = 0;

  constructor(
    private readonly app: WriterDeps,
    private readonly source: Source,
    private readonly run: JobRun,
    workspace: Workspace,
  ) {
    this.people = workspace.scratchMap();
    this.keysInOrder = workspace.scratchMap();
  }

  async write(plan: FilePlan) {
    try {
      for await (const batch of batchesOf(plan)) await this.takeBatch(batch, plan);
      const totals = await revertedTotals(this.app, this.source, plan, this.run);
      while (totals.length > 0) await this.store(totals.splice(0, PEOPLE_A_BATCH));
      for (let start = 0; start < this.peopleCount; start += PEOPLE_A_BATCH) {
        await this.describePeople(start, Math.min(start + PEOPLE_A_BATCH, this.peopleCount));
      }
    } finally {
      if (this.importId) await finishImport(this.app, SYSTEM, this.importId);
    }
    return {
      ...this.counts,
      importId: this.importId,
      rows: plan.rowCount,
      refusals: listed(this.refusals),
      passedOver: listed(this.passedOver),
    };
  }

  /** An event is known again by its id. What rows say of people waits until all are read. */
  private async takeBatch(batch: Batch, plan: FilePlan): Promise<void> {
    for (const { line, problem } of batch.problems) note(this.refusals, line, problem);
    for (const { line, problem } of batch.passedOver) note(this.passedOver, line, problem);
    this.counts.unchanged += batch.repeats;

    const events = batch.events.flatMap((event, index) => {
      const placed = { event, line: batch.lines[index] ?? 0 };
      const isOfNow = plan.event === 'identify' || event.timestamp === undefined;
      return event.event === 'identify' && isOfNow ? this.gather(placed) : this.check(placed);
    });
    const fresh = events.filter(
      ({ key, activity }) => !this.app.models.profiles.isResend(key, activity),
    );
    this.counts.unchanged += events.length - fresh.length;
    await this.store(fresh);
  }

  /** Answers with the opt-out of an address that a later row of the same person displaces. */
  private gather({ event: { timestamp, messageId, ...facts }, line }: Placed): Checked[] {
    const [row] = this.check({ event: { ...facts, passive: true }, line });
    if (!row) return [];

    const stored = this.people.get(row.key);
    const earlier: Placed | undefined = stored && JSON.parse(stored);
    if (!earlier) this.keysInOrder.set(this.peopleCount++, row.key);
    const event = earlier ? joinRows(earlier.event, row.event) : row.event;
    this.people.set(row.key, JSON.stringify({ event, line }));

    const optOut = earlier && !namesTheSame(earlier.event, event) && optOutIn(earlier.event);
    if (!optOut) return [];
    const id = digestFor(this.app.keyOf, row.key)(optOut);
    return this.check({ event: { ...optOut, messageId: id }, line: earlier.line });
  }

  private async describePeople(start: number, end: number): Promise<void> {
    const { app, source } = this;
    const [last] = app.models.sources.readingsOf(source.id);
    const unchangedUntil = last?.meaning === meaningOf(source) ? last.at : undefined;
    const changes: Placed[] = [];

    for (let index = start; index < end; index++) {
      const gathered = JSON.parse(this.people.get(this.keysInOrder.get(index) ?? '') ?? '');
      for (const { event, line, key, activity } of this.check(gathered)) {
        const digest = digestFor(app.keyOf, key);
        const [before, now] = [app.models.sources.entry(source.id, key), entryOf(activity, digest)];
        const events = changesIn(event, { before, now, digest, unchangedUntil });
        if (events.length === 0) this.counts.unchanged += 1;
        changes.push(...events.map((each) => ({ event: each, line })));
      }
    }
    await this.store(changes, source.id);
  }

  /** The event as it would be stored. Of one that is refused, only its opt-out is left. */
  private check({ event, line }: Placed, isOptOutAlone = false): Checked[] {
    const { app } = this;
    const { people } = app.models.profiles;
    try {
      const arrival = arrivalFrom(app, { source: this.source.slug, importId: 'reading' });
      const activity = respelled(people, app.keyOf, normalizeActivity(event, arrival));
      const identifiers = identifiersOf(activity, app.keyOf);
      if (!wouldUndoErasure(people, activity, identifiers)) {
        return [{ event, line, activity, key: identifiers[0].key }];
      }
      this.counts.erased += 1;
      return [];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (isOptOutAlone) return [];
      note(this.refusals, line, error.message);
      const optOut = optOutIn(event);
      return optOut ? this.check({ event: optOut, line }, true) : [];
    }
  }

  private async store(rows: readonly Placed[], describedBy?: string): Promise<void> {
    const { app, source, run } = this;
    await nextTurn();
    await run.report({});
    if (rows.length === 0) return;

    await run.check();
    this.importId ??= (await startImport(app, SYSTEM, { name: source.name, trigger: false })).id;
    const { importId } = this;
    const batch = {
      ...emptyBatch(0),
      events: rows.map(({ event }) => event),
      lines: rows.map(({ line }) => line),
    };
    const { accepted, duplicates, refused } = await storeBatch(batch, (events) =>
      whenAdmitted(() =>
        importEvents(app, SYSTEM, importId, events, { source: source.slug, describedBy }),
      ),
    );

    this.counts.stored += accepted;
    this.counts.unchanged += duplicates;
    for (const { line, problem } of refused) note(this.refusals, line, problem);
    await run.report({ done: accepted, failed: refused.length });
  }
}

function note(problems: Problems, line: number, reason: string): void {
  problems.add(String(line), withoutValues(reason));
}

function listed({ groups }: Problems): RowProblem[] {
  return groups.map(({ reason, count, examples }) => ({
    reason,
    count,
    rows: examples.map(({ place }) => Number(place)),
  }));
}
