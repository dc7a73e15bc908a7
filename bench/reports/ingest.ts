import { percentile, time } from '../support/measure.ts';
import { activityOf } from '../support/people.ts';
import { Random } from '../support/random.ts';
import type { BenchServer } from '../support/server.ts';
import { BATCH_EVENTS, batchesTo } from '../support/traffic.ts';
import { catchUpTable } from './questions.ts';

const ROUNDS = 3;

/** A round with the table lasts until the table holds its events, so none of the work is put off. */
export async function measureIngest(server: BenchServer, profiles: number, batches: number) {
  const random = new Random(1);
  const { call, inFlight } = batchesTo(server, () => activityOf(random.below(profiles), random));

  async function send(): Promise<void> {
    let left = batches;
    const senders = Array.from({ length: inFlight }, async () => {
      while (left-- > 0) await call();
    });
    await Promise.all(senders);
    await server.settle();
  }

  const [without, including]: [number[], number[]] = [[], []];
  await send();
  for (let round = 0; round < ROUNDS; round++) {
    await catchUpTable(server);
    including.push(await time(() => send().then(() => catchUpTable(server))));
    await server.keepTableUp(false);
    without.push(await time(send));
    await server.keepTableUp(true);
  }

  const rateOf = (times: number[]) => (batches * BATCH_EVENTS * 1_000) / percentile(times, 0.5);
  const [own, plain] = [rateOf(including), rateOf(without)];
  console.log('Ingest with the table, beside ingest without it (target: loses under 10%)');
  console.log(
    `  ${own.toFixed(0)} against ${plain.toFixed(0)} events/s, loses ${(100 - (100 * own) / plain).toFixed(1)}%`,
  );
}
