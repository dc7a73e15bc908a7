import { setTimeout as after } from 'node:timers/promises';
import { randomLcg } from 'd3-random';
import { expect, onTestFinished, test } from 'vitest';
import { batonProcess } from '../support/process.ts';
import { postgres, stores } from '../support/stores.ts';
import { expectEqualToRebuild, Load, openForBusiness, SEED } from './load.ts';

const ROUNDS = Number(process.env.BATON_TEST_KILL_ROUNDS ?? 3);
/** The read models commit at most two seconds apart, so a kill falls on either side of one. */
const ROUND_MS_MAX = 3_000;

test.for([stores[0], postgres])(
  `${ROUNDS} rounds of kill -9 on $name lose no acknowledged write, and count none twice`,
  { timeout: 120_000 + ROUNDS * 30_000 },
  async (store, { skip }) => {
    skip(!!store.skipReason, store.skipReason);
    const log = await store.create();
    onTestFinished(() => log.dispose());
    const baton = await (await batonProcess({ BATON_STORE_URL: log.url })).start();
    const { recipients } = await openForBusiness(baton);
    const random = randomLcg(SEED);
    const load = new Load();

    for (let round = 0; round < ROUNDS; round++) {
      const stop = load.start(baton);
      await load.untilMoreAcknowledged();
      await after(random() * ROUND_MS_MAX);
      await baton.end('SIGKILL');
      await stop();

      // Every third recovery is itself killed.
      if (round % 3 === 1) {
        baton.spawn();
        await baton.untilListening();
        await after(random() * 100);
        await baton.end('SIGKILL');
      }

      await baton.start();
      // A rebuild would hide read models that the kill had left wrong.
      expect(baton.cli.output.stderr).not.toContain('Rebuilding');
      await load.resend(baton);
      await load.expectAllCountedOnce(baton);
    }

    await expect.poll(() => recipients().length).toBeGreaterThan(0);
    await baton.end('SIGKILL');
    expect(load.refusals).toEqual([]);
    expect(recipients()).toEqual([...new Set(recipients())]);
    await expectEqualToRebuild(baton);
  },
);
