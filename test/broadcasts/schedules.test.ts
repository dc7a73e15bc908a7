import path from 'node:path';
import { expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import { ANA, BEN, DAY, HOUR, MINUTE, plan } from '../sends/shop.ts';
import { addresses, CREATE, shopOf, UPDATE, variant } from './support.ts';

// The clock starts on Monday, 1 March 2027, at 12:00 UTC.
const living = (email: string, timezone: string) => ({
  event: 'identify',
  email,
  profile: { plan: 'gold', timezone },
});

async function runAt(baton, iso: string) {
  await baton.runJobs(Date.parse(iso) - baton.clock.now());
}

test('one for a time goes to whoever is in the audience then', async () => {
  const { baton, broadcast, recipients, standing } = await shopOf([ANA]);
  await broadcast({ schedule: { at: '2027-03-02T09:00:00Z' } });
  await baton.track(plan(ANA, 'none'), plan(BEN, 'gold'));
  await runAt(baton, '2027-03-02T08:59:59Z');
  expect(await standing()).toMatchObject({
    status: 'SCHEDULED',
    nextAt: '2027-03-02T09:00:00.000Z',
  });

  await baton.runJobs(1_000);
  expect(recipients()).toEqual([BEN]);
  expect(await standing()).toMatchObject({ status: 'SENT', nextAt: null });
});

test("at local time, each gets it by their own clock, or else the account's", async () => {
  const { baton, broadcast, settings, recipients } = await shopOf(['berlin@example.com']);
  await settings({ timeZone: 'Europe/Berlin' });
  await baton.track(
    living('tokyo@example.com', 'Asia/Tokyo'),
    living('york@example.com', 'America/New_York'),
  );
  await broadcast({ schedule: { at: '2027-03-03T09:00:00+01:00', localTime: true } });

  const counts = [];
  for (const time of ['00:00', '08:00', '14:00'].map((hour) => `2027-03-03T${hour}:00Z`)) {
    await baton.runJobs(Date.parse(time) - 1_000 - baton.clock.now());
    counts.push(recipients().length);
    await baton.runJobs(1_000);
    counts.push(recipients().length);
  }
  expect(counts).toEqual([0, 1, 1, 2, 2, 3]);
});

test("a series keeps to the account's clock across a change to summer time", async () => {
  const { baton, broadcast, settings, recipients, standing } = await shopOf([ANA]);
  await settings({ timeZone: 'America/New_York' });
  await broadcast({ schedule: { cron: '0 9 * * TUE' } });

  await runAt(baton, '2027-03-02T14:00:00Z');
  await baton.track(plan(BEN, 'gold'));
  await baton.rebuild();
  await runAt(baton, '2027-03-09T14:00:00Z');
  expect(recipients()).toEqual([ANA, ANA, BEN]);
  expect(await standing()).toMatchObject({
    status: 'SCHEDULED',
    nextAt: '2027-03-16T13:00:00.000Z',
  });
});

test('a series does not repeat its last time when the account moves west', async () => {
  const { baton, broadcast, settings, recipients, standing } = await shopOf([ANA]);
  await broadcast({ schedule: { cron: '0 9 * * TUE' } });
  await runAt(baton, '2027-03-02T10:00:00Z');
  await settings({ timeZone: 'America/New_York' });
  await baton.runJobs(DAY);
  expect([recipients(), (await standing()).nextAt]).toEqual([[ANA], '2027-03-09T14:00:00.000Z']);
});

test.each([
  [72 * HOUR, 'SENT', [ANA], null],
  [72 * HOUR + 1, 'MISSED', [], 'It could not begin within 72 hours of its time.'],
])('one that an outage made %i ms late is %s', async (lateMs, status, got, reason) => {
  const { baton, broadcast, recipients, standing } = await shopOf([ANA]);
  await broadcast({ schedule: { at: '2027-03-01T13:00:00Z' } });
  await baton.runJobs(HOUR + lateMs);
  expect(recipients()).toEqual(got);
  expect(await standing()).toMatchObject({ status, occurrences: [{ reason }] });
});

test('after an outage a series sends only its latest, and says why not the others', async () => {
  const { baton, broadcast, recipients, standing } = await shopOf([ANA]);
  await broadcast({ schedule: { cron: '0 9 * * *' } });
  await baton.runJobs(5 * DAY);

  expect(recipients()).toEqual([ANA]);
  expect((await standing()).occurrences.map(({ reason }) => reason)).toEqual([
    null,
    ...Array(2).fill('It could not begin before the next one was due.'),
    ...Array(2).fill('It could not begin within 72 hours of its time.'),
  ]);
});

test('a paused series leaves out its times, and can be given others', async () => {
  const { baton, broadcast, act, recipients, standing } = await shopOf([ANA]);
  await broadcast({ schedule: { cron: '0 9 * * *' } });
  const input = { schedule: { cron: '0 18 * * *' } };
  expect((await baton.refusal(UPDATE, { input })).message).toContain('Pause "News"');

  await act('pause');
  await baton.runJobs(2 * DAY);
  await baton.graphql(UPDATE, { input });
  await act('start');
  await baton.runJobs();
  expect([recipients(), (await standing()).nextAt]).toEqual([[], '2027-03-03T18:00:00.000Z']);
});

test('a restored log does not send again what went out after its backup', async () => {
  const { baton: original, broadcast, recipients } = await shopOf(addresses(4));
  await broadcast({
    variants: [variant('A'), variant('B')],
    test: { percent: 50, seconds: 60, by: 'OPENS' },
    schedule: { at: '2027-03-01T13:00:00Z' },
  });
  const file = path.join(tempFolder(), 'baton.jsonl.gz');
  await backUp(original.app.store, file);
  for (const ms of [HOUR, MINUTE]) await original.runJobs(ms);
  expect(recipients()).toEqual(addresses(4));

  const { baton, settings } = await batonOn();
  await restore(file, settings, undefined, { now: () => original.clock.now() });
  baton.env = { BATON_ALLOW_PRIVATE_URLS: '1' };
  baton.clock.jump(2 * HOUR);
  await baton.start();
  await baton.graphql('mutation { resumeSending { version } }');
  for (const ms of [0, MINUTE, HOUR]) await baton.runJobs(ms);

  expect(recipients()).toEqual(addresses(4));
  const { broadcast: restored } = await baton.graphql(
    '{ broadcast(id: "news") { occurrences { progress { skipped } } } }',
  );
  expect(restored.occurrences).toEqual([{ progress: { skipped: 4 } }]);
});

test('a schedule that is unclear or past is refused with the cause', async () => {
  const { baton, draft } = await shopOf([]);
  const causes = [
    [{ cron: '0 9 * * MON', at: '2027-04-01T09:00:00Z' }, 'not both'],
    [{ cron: '* * * * * *' }, 'five fields'],
    [{ cron: '2027-04-01T09:00:00' }, 'five fields'],
    [{ cron: '0 25 * * *' }, 'is not a cron line'],
    [{ cron: '0 9 30 2 *' }, 'never comes'],
    [{ localTime: true }, 'needs a time'],
  ] as const;
  for (const [schedule, cause] of causes) {
    const input = { name: 'News', audience: 'gold', variants: [variant('A')], schedule };
    expect(await baton.refusal(CREATE, { input })).toMatchObject({
      field: expect.stringMatching(/^schedule\./),
      message: expect.stringContaining(cause),
    });
  }

  await draft({ schedule: { at: '2027-03-01T09:00:00Z' } });
  const { message } = await baton.refusal('mutation { startBroadcast(id: "news") { id } }');
  expect(message).toContain('has passed');

  const { previewSchedule } = await baton.graphql(
    '{ previewSchedule(schedule: { cron: "30 8 L * *" }) }',
  );
  expect(previewSchedule.slice(0, 2)).toEqual([
    '2027-03-31T08:30:00.000Z',
    '2027-04-30T08:30:00.000Z',
  ]);
});
