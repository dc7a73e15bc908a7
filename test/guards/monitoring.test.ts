import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { unavailable } from '../../src/store/errors.ts';
import { startBaton } from '../support/baton.ts';

/** Each sample's value, by its name and labels. */
async function scrape(baton): Promise<Record<string, number>> {
  const text = await (await baton.withKey(undefined).fetch('/metrics')).text();
  const samples = [...text.matchAll(/^(\w.*) (\S+)$/gm)];
  return Object.fromEntries(samples.map(([, name, value]) => [name, Number(value)]));
}

test('requests, operations and events are counted, under labels that a caller cannot make up', async () => {
  const baton = await startBaton();
  const before = await scrape(baton);
  const view = { event: 'view', userId: '1', messageId: 'a' };
  await baton.track(view, view, { ...view, messageId: 'b' }, { event: 'view' });
  await baton.request('mutation made_up { made_up: deleteCampaign(id: "made_up") { id } }');
  await baton.request('{ made_up }');
  for (const path of ['/api/segment/made_up', '/made_up']) await baton.fetch(path);

  const after = await scrape(baton);
  expect(after).toMatchObject({
    'baton_http_request_duration_seconds_count{route="/api/segment/:id",status="404"}': 1,
    'baton_http_request_duration_seconds_bucket{le="+Inf",route="/graphql",status="200"}': 2,
    'baton_graphql_operation_duration_seconds_count{field="track",code="OK"}': 1,
    'baton_graphql_operation_duration_seconds_count{field="deleteCampaign",code="NOT_FOUND"}': 1,
    'baton_events_collected_total{result="accepted"}': 2,
    'baton_events_collected_total{result="duplicate"}': 1,
    'baton_events_collected_total{result="rejected"}': 1,
    baton_events_projected_total: before.baton_events_projected_total + 2,
    process_resident_memory_bytes: expect.any(Number),
  });
  expect(Object.keys(after).join()).not.toContain('made_up');
});

test('the lag is the age of the oldest event that has not been applied', async () => {
  const baton = await startBaton();
  const { profiles } = baton.app.models;
  let release: () => void;
  const held = new Promise<void>((resolve) => {
    release = resolve;
  });
  const realPrepare = profiles.prepare.bind(profiles);
  const prepare = vi
    .spyOn(profiles, 'prepare')
    .mockImplementationOnce((...args) => held.then(() => realPrepare(...args)));

  const tracked = baton.track({ event: 'view', userId: '1' });
  await expect.poll(() => prepare.mock.calls.length).toBe(1);
  vi.spyOn(baton.clock, 'now').mockReturnValue(baton.clock.now() + 7_000);
  const behind = await scrape(baton).finally(release);
  expect(behind).toMatchObject({ baton_projection_lag_seconds: 7, baton_events_pending: 1 });

  await tracked;
  expect(await scrape(baton)).toMatchObject({
    baton_projection_lag_seconds: 0,
    baton_events_pending: 0,
    baton_store_up: 1,
  });
});

test('a scrape is answered when the store is not', async () => {
  const baton = await startBaton();
  vi.spyOn(baton.app.store, 'readAll').mockRejectedValueOnce(new Error('away'));
  expect(await scrape(baton)).toMatchObject({
    baton_store_up: 0,
    baton_projection_lag_seconds: Number.NaN,
  });
});

test('the backlog is summed by kind of job, and the page names every metric', async () => {
  const waiting = { good: 3, bad: 4 };
  const chore = {
    name: 'chore',
    list: () => Object.keys(waiting).map((subject) => ({ subject, title: subject })),
    isDue: (_app, subject) => waiting[subject] > 0,
    backlog: (_app, subject) => waiting[subject],
    async run(_app, subject) {
      if (subject === 'bad') throw new Error('It broke.');
      waiting.good = 0;
    },
  };
  const baton = await startBaton({ jobKinds: [chore] });
  expect(await scrape(baton)).toMatchObject({
    'baton_job_backlog{kind="chore"}': 7,
    'baton_jobs{kind="chore",status="WAITING"}': 2,
  });

  await baton.runJobs();
  const after = await scrape(baton);
  expect(after).toMatchObject({
    'baton_job_backlog{kind="chore"}': 4,
    'baton_jobs{kind="chore",status="FAILING"}': 1,
  });
  expect(after['baton_jobs{kind="chore",status="WAITING"}']).toBeUndefined();

  const text = await (await baton.fetch('/metrics')).text();
  const page = readFileSync('docs/operations/monitoring.md', 'utf8');
  expect(page.match(/(?<=^\| `)baton_\w+/gm).sort()).toEqual(
    text.match(/(?<=^# TYPE )baton_\w+/gm).sort(),
  );
});

test('a request is logged as JSON by its route, at the debug level alone', async () => {
  const linesAt = async (level) => {
    const baton = await startBaton({ env: { BATON_LOG_LEVEL: level } });
    await (await baton.fetch('/api/segment/all')).text();
    await baton.stop();
    return baton.logLines.map((line) => JSON.parse(line)).filter(({ route }) => route);
  };

  expect(await linesAt('info')).toEqual([]);
  expect(await linesAt('debug')).toMatchObject([
    {
      level: 'debug',
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      method: 'GET',
      route: '/api/segment/:id',
      status: 200,
    },
  ]);
});

test('a log that takes no more events fails readiness, and can still be read', async () => {
  const baton = await startBaton();
  vi.spyOn(baton.app.store, 'failure', 'get').mockReturnValue(unavailable('The disk has failed.'));

  const readiness = await baton.fetch('/readyz');
  expect(readiness.status).toBe(503);
  expect(await readiness.text()).toContain('The disk has failed.');
  expect(await baton.graphql('{ me { name } }')).toEqual({ me: { name: 'admin' } });
});
