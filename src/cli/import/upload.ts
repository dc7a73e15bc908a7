import path from 'node:path';
import { z } from 'zod';
import { Refusal } from '../../domain/common/refusal.ts';
import { type Batch, batchesOf, storeBatch } from '../../files/batches.ts';
import type { FilePlan } from '../../files/file-plan.ts';
import type { FindEarlier } from '../../files/overlap.ts';
import { leftOutInWords } from '../../files/summary.ts';
import type { ApiClient } from '../api-client.ts';
import { counted, type Terminal } from '../terminal.ts';
import type { ProblemReport } from './refusals.ts';

const START = `mutation ($name: String!, $trigger: Boolean!) {
  result: startImport(input: { name: $name, trigger: $trigger }) { id }
}`;
const SEND = `mutation ($id: ID!, $events: [JSON!]!) {
  result: importEvents(id: $id, events: $events) { accepted duplicates rejected { index reason } }
}`;
const FINISH = 'mutation ($id: ID!) { result: finishImport(id: $id) { heldBack } }';
const EARLIER = `query ($events: [JSON!]!) {
  result: earlierRows(events: $events) { id likeness addsToProfile }
}`;
const ROLE = '{ result: me { role } }';
const LEFT_OUT = '{ result: currenciesLeftOut { currency } }';

const resultOf = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.object({ result: z.object(shape) });
const Started = resultOf({ id: z.string() });
const Sent = resultOf({
  accepted: z.number(),
  duplicates: z.number(),
  rejected: z.array(z.object({ index: z.number(), reason: z.string() })),
});
const Finished = resultOf({ heldBack: z.number() });
const Role = resultOf({ role: z.string() });
const LeftOut = z.object({ result: z.array(z.object({ currency: z.string() })) });
const EarlierRow = z.object({
  id: z.string(),
  likeness: z.enum(['REPEATS', 'RESTATES', 'RESEMBLES']),
  addsToProfile: z.boolean(),
});
const Earlier = z.object({ result: z.array(z.array(EarlierRow)).nullable() });

const NAME_LENGTH_MAX = 200;

export function findEarlier(api: ApiClient): FindEarlier {
  return async (events) => (await api.request(EARLIER, { events }, Earlier)).result;
}

/** Sends the files as one import. Gives the number of events that were stored or duplicates. */
export async function upload(
  plans: readonly FilePlan[],
  trigger: boolean,
  api: ApiClient,
  report: ProblemReport,
  terminal: Terminal,
): Promise<number> {
  const names = plans.map((plan) => path.basename(plan.name)).join(', ');
  const { result } = await api.request(
    START,
    { name: names.slice(0, NAME_LENGTH_MAX), trigger },
    Started,
  );
  const running = new RunningImport(result.id, api, report, terminal);

  try {
    await terminal.interruptible(async (signal) => {
      for (const plan of plans) await running.sendFile(plan, signal);
    });
  } catch (error) {
    await running.abandon(error);
    throw error;
  }

  const taken = await running.finish();
  if (plans.some(({ links }) => links.some(({ path }) => /^(transaction|item)\./.test(path)))) {
    for (const currency of await currenciesLeftOut(api)) terminal.warn(leftOutInWords(currency));
  }
  return taken;
}

async function currenciesLeftOut(api: ApiClient): Promise<string[]> {
  const mayRead = (await api.request(ROLE, {}, Role)).result.role !== 'INGEST';
  if (!mayRead) return [];
  return (await api.request(LEFT_OUT, {}, LeftOut)).result.map(({ currency }) => currency);
}

class RunningImport {
  private accepted = 0;
  private duplicates = 0;

  constructor(
    private readonly id: string,
    private readonly api: ApiClient,
    private readonly report: ProblemReport,
    private readonly terminal: Terminal,
  ) {}

  /** Reads the next batch while the server stores this one. Only one is ever on its way. */
  async sendFile(plan: FilePlan, signal: AbortSignal): Promise<void> {
    const batches = batchesOf(plan);

    try {
      let next = await batches.next();
      while (!next.done) {
        signal.throwIfAborted();
        [, next] = await Promise.all([this.send(plan, next.value), batches.next()]);
      }
    } finally {
      await batches.return();
    }
  }

  async finish(): Promise<number> {
    const { result } = await this.api.request(FINISH, { id: this.id }, Finished);

    this.report.print();
    this.terminal.print(
      `Imported ${counted(this.accepted, 'event')}, ${counted(this.duplicates, 'duplicate')}, ` +
        `${counted(this.report.refusedCount, 'row')} refused.`,
    );
    if (result.heldBack > 0) {
      const sends = counted(result.heldBack, 'send');
      this.terminal.print(`${sends} held back: only an import with --trigger sets off sends.`);
    }
    if (this.accepted > 0) this.terminal.warn(`To take it back: baton undo-import ${this.id}`);
    return this.accepted + this.duplicates;
  }

  /** Its people wait while an import is open, so it is closed if the server is still there. */
  async abandon(cause: unknown): Promise<void> {
    this.report.print();
    const stored = counted(this.accepted, 'event');
    this.terminal.warn(`Stopped after ${stored}. Running it again adds only what is missing.`);

    if (cause instanceof Refusal && cause.facts.code === 'UNAVAILABLE') return;
    // The first failure is the one to report.
    await this.api.request(FINISH, { id: this.id }, Finished).catch(() => {});
  }

  private async send(plan: FilePlan, batch: Batch): Promise<void> {
    const result = await storeBatch(batch, async (events) => {
      return (await this.api.request(SEND, { id: this.id, events }, Sent)).result;
    });
    this.accepted += result.accepted;
    this.duplicates += result.duplicates;

    for (const row of result.refused) this.report.add('refused', plan, row);
    for (const cell of batch.passedOver) this.report.add('passedOver', plan, cell);
    this.terminal.progress(
      `${plan.name}: ${batch.rowsRead.toLocaleString('en')} of ${counted(plan.rowCount, 'row')}`,
    );
  }
}
