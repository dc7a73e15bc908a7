import { describe, expect, test, vi } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../src/domain/common/time.ts';
import { createExport, exportOf, person, startMock, startWithGold } from '../support/syncing.ts';

const TEN = [...'abcdefghij'];

/** Moves the clock to the job's next try, and answers how long that was. */
async function runNextTry(baton, id) {
  const waitMs = Date.parse((await exportOf(baton, id)).job.nextRunAt) - baton.clock.now();
  await baton.runJobs(waitMs);
  return waitMs;
}

describe('a provider that fails', () => {
  test('it takes 4 of 10, and after a restart only the other 6 are sent', async () => {
    const { baton, mock } = await startWithGold('webhook', TEN);
    mock.failCall(5);
    const id = await createExport(baton, 'webhook');
    await baton.runJobs();
    expect(await exportOf(baton, id)).toMatchObject({
      counts: { synced: 4 },
      job: { status: 'FAILING', backlog: 6, lastRun: { status: 'FAILED', done: 4, total: 10 } },
    });

    await baton.restart();
    await runNextTry(baton, id);
    expect(mock.events.map(({ data }) => data.identifiers.email[0])).toEqual(TEN);
    expect(await exportOf(baton, id)).toMatchObject({
      counts: { synced: 10 },
      job: { status: 'IDLE', lastRun: { status: 'SUCCEEDED', done: 6 } },
    });
  });

  test('500, 429 and 200 make three tries, with growing gaps and one webhook-id', async () => {
    const { baton, mock } = await startWithGold('webhook', ['ana']);
    mock.failCall(1, { status: 500 });
    mock.failCall(2, { status: 429 });
    const id = await createExport(baton, 'webhook');
    await baton.runJobs();
    await baton.runJobs(999);
    expect(mock.calls).toHaveLength(1);

    const first = 999 + (await runNextTry(baton, id));
    expect(await runNextTry(baton, id)).toBeGreaterThan(first);
    expect(mock.calls.map(({ status }) => status)).toEqual([500, 429, 204]);
    expect(new Set(mock.calls.map(({ headers }) => headers['webhook-id'])).size).toBe(1);
  });

  test.each([
    ['webhook', 30_000],
    ['sendgrid', 42_000],
    ['meta', 7 * MINUTE_MS],
  ])('%s is left alone for as long as it asks', async (provider, askedMs) => {
    const { baton, mock } = await startWithGold(provider, ['ana']);
    mock.failCall(1, mock.throttled());
    const id = await createExport(baton, provider);
    await baton.runJobs();
    await baton.runJobs(askedMs - 1);
    expect(mock.calls).toHaveLength(1);

    expect(await runNextTry(baton, id)).toBeLessThanOrEqual(501);
    expect((await exportOf(baton, id)).job.failures).toBe(0);
  });

  test('one that hangs shows its backlog and drains, while a healthy one keeps its pace', async () => {
    const { baton, mock, listed } = await startWithGold('webhook', ['ana', 'ben']);
    const healthy = await startMock('webhook', baton.clock);
    await baton.createConnection('webhook', healthy.settings, 'healthy');
    mock.hang();
    const id = await createExport(baton, 'webhook');
    await createExport(baton, 'healthy');

    const arrived = (count) =>
      vi.waitFor(async () => {
        await baton.clock.advance();
        expect(healthy.events).toHaveLength(count);
      }, 20_000);
    await arrived(2);
    await baton.track(person('cy'));
    await arrived(3);
    expect((await exportOf(baton, id)).job).toMatchObject({ status: 'RUNNING', backlog: 3 });

    mock.recover();
    await baton.runJobs();
    expect(listed('ana', 'ben', 'cy')).toHaveLength(3);
    expect((await exportOf(baton, id)).job).toMatchObject({ status: 'IDLE', backlog: 0 });
  });

  test.each([503, 401])(
    'after three of %i it shows as failing, and then catches up unaided',
    async (status) => {
      const { baton, mock, listed } = await startWithGold('mailchimp', ['ana']);
      mock.failWhen(() => true, { status });
      const id = await createExport(baton, 'mailchimp');
      await baton.runJobs();
      await runNextTry(baton, id);
      await runNextTry(baton, id);
      const error = expect.stringContaining(`Mailchimp answered ${status}`);
      expect((await exportOf(baton, id)).job).toMatchObject({
        status: 'FAILING',
        failures: 3,
        error,
      });

      mock.recover();
      await baton.runJobs(HOUR_MS);
      expect(listed()).toEqual(['ana']);
      expect((await exportOf(baton, id)).job).toMatchObject({
        status: 'IDLE',
        failures: 0,
        error: null,
      });
    },
  );

  test('one person whom it always fails on does not hold up the others for good', async () => {
    const { baton, mock, listed } = await startWithGold('webhook', ['ana', 'ben', 'cy']);
    mock.failWhen(({ body }) => body.data.identifiers.email === 'ana@example.com');
    const id = await createExport(baton, 'webhook');
    await baton.runJobs();
    for (let tries = 0; tries < 6; tries++) await runNextTry(baton, id);

    expect(listed()).toEqual(['ben', 'cy']);
    expect((await exportOf(baton, id)).job).toMatchObject({ status: 'FAILING', backlog: 1 });
  });

  test('mending the connection skips the back-off', async () => {
    const { baton, mock, listed } = await startWithGold('mailchimp', ['ana']);
    const setKey = (apiKey) =>
      baton.graphql(
        'mutation ($settings: JSON) { updateConnection(id: "mailchimp", input: { settings: $settings }) { id } }',
        { settings: { apiKey } },
      );
    await setKey('revoked-us19');
    await createExport(baton, 'mailchimp');
    await baton.runJobs();
    await baton.runJobs(1_000);
    expect(listed()).toEqual([]);

    await setKey(mock.settings.apiKey);
    await baton.runJobs();
    expect(listed()).toEqual(['ana']);
  });

  test('a shutdown does not wait for a call that hangs, and the restart repeats it', async () => {
    const { baton, mock } = await startWithGold('webhook', ['ana']);
    mock.hang();
    await createExport(baton, 'webhook');
    await baton.clock.advance();
    await mock.received(1);
    await baton.restart();

    mock.recover();
    await baton.runJobs();
    const [first, second] = mock.calls.map(({ headers }) => headers['webhook-id']);
    expect([mock.calls.length, second]).toEqual([2, first]);
  });
});
