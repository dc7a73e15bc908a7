import { expect, onTestFinished, test } from 'vitest';
import { breachIn, DEFAULT_GUARD } from '../../src/domain/deliverability/guard.ts';
import { NO_MAIL } from '../../src/domain/deliverability/tally.ts';
import { addresses } from '../broadcasts/support.ts';
import { DAY, HOUR } from '../sends/shop.ts';
import { startRefusingSmtp } from '../support/providers/refusing-smtp.ts';
import { reportingShop } from './support.ts';

const PAUSE = '{ broadcast(id: "news") { status selfPause { cause count sent limitPercent } } }';
const RESUMED = [{ cause: 'BOUNCES', count: 6, sent: 100, limitPercent: 5 }] as const;

test.each([
  [{ sent: 99, bounces: 99 }, [], undefined],
  [{ sent: 100, bounces: 5 }, [], undefined],
  [{ sent: 100, bounces: 6 }, [], 'BOUNCES'],
  [{ sent: 100, complaints: 4 }, [], undefined],
  [{ sent: 2_000, complaints: 6 }, [], undefined],
  [{ sent: 2_000, complaints: 7 }, [], 'COMPLAINTS'],
  [{ sent: 999, bounces: 100 }, RESUMED, undefined],
  [{ sent: 1_000, bounces: 100 }, RESUMED, 'BOUNCES'],
  [{ sent: 100, complaints: 5 }, RESUMED, 'COMPLAINTS'],
])('%j after %j pauses for %s', (tally, pauses, cause) => {
  const stretch = { id: '', tally: { ...NO_MAIL, ...tally }, pauses };
  expect(breachIn(stretch, DEFAULT_GUARD)?.cause).toBe(cause);
});

test('a broadcast pauses itself, and once resumed not for the same mail', async () => {
  const shop = await reportingShop(addresses(60));
  const { baton, sendgrid } = shop;
  const standing = async () => (await baton.graphql(PAUSE)).broadcast;
  await shop.settings({ broadcastGuard: { minimumMails: 10 } });
  await shop.warmUp(20);
  await shop.broadcast();
  const first = shop.recipients();

  await shop.report('bounce', first.slice(0, 4));
  expect(await standing()).toEqual({ status: 'SENDING', selfPause: null });
  await shop.report('bounce', first.slice(4, 5));
  const selfPause = { cause: 'BOUNCES', count: 5, sent: 20, limitPercent: 5 };
  expect(await standing()).toEqual({ status: 'PAUSED', selfPause });
  await baton.runJobs(5 * DAY);
  expect(sendgrid.mails).toHaveLength(20);

  await shop.act('start');
  await shop.report('spamreport', first.slice(5, 12));
  await baton.rebuild();
  await baton.runJobs();
  expect(await standing()).toEqual({ status: 'SENDING', selfPause: null });

  const second = shop.recipients().filter((email) => !first.includes(email));
  await shop.report('spamreport', second.slice(0, 5));
  expect((await standing()).selfPause).toMatchObject({ cause: 'COMPLAINTS', count: 5, sent: 30 });
});

test('reports that come after the last mail pause nothing', async () => {
  const shop = await reportingShop(addresses(6));
  await shop.settings({ broadcastGuard: { minimumMails: 1 } });
  await shop.broadcast({ schedule: { cron: '0 13 * * *' } });
  await shop.baton.runJobs(HOUR);
  await shop.report('bounce', addresses(6));
  expect((await shop.standing()).status).toBe('SCHEDULED');
  await expect(shop.settings({ broadcastGuard: { bouncePercent: 101 } })).rejects.toThrow('100');
});

test('a warm-up rises as it was foretold, and what it holds back does not expire', async () => {
  const shop = await reportingShop(addresses(50));
  const { baton, sendgrid } = shop;
  const LIMIT =
    '{ connection(id: "sendgrid") { dailyLimit { limit used isWarmingUp days(mails: 50) } } }';
  const daily = async () => (await baton.graphql(LIMIT)).connection.dailyLimit;
  expect(await daily()).toBeNull();
  await expect(shop.warmUp(0)).rejects.toThrow('from');

  await shop.warmUp(2);
  await baton.graphql(
    'mutation { updateConnection(id: "sendgrid", input: { settings: { dailyLimit: 15 } }) { id } }',
  );
  // Days without mail earn no rise.
  await baton.runJobs(3 * DAY);
  expect(await daily()).toEqual({ limit: 2, used: 0, isWarmingUp: true, days: 7 });

  await shop.broadcast();
  const totals = [sendgrid.mails.length];
  while (totals.length < 7) {
    await baton.runJobs(DAY);
    totals.push(sendgrid.mails.length);
  }
  expect(totals).toEqual([2, 5, 10, 18, 30, 45, 50]);
  expect(await daily()).toMatchObject({ limit: 15, used: 5, isWarmingUp: false });
});

test('a broadcast that a mail server refuses as it goes stops in mid-run', async () => {
  const shop = await reportingShop(addresses(200));
  const smtp = await startRefusingSmtp({
    RCPT(to) {
      // Unlike a real clock, a test's sets off no reactor until it is moved.
      void shop.baton.clock.advance(0);
      return to.includes('0@') ? '550 5.1.1 No such user' : undefined;
    },
  });
  onTestFinished(() => smtp.close());
  await shop.baton.createConnection('smtp', smtp.settings);
  await shop.broadcast({ variants: [{ provider: 'smtp', detail: { subject: 'Hi', text: 'Hi' } }] });

  const { status, selfPause } = (await shop.baton.graphql(PAUSE)).broadcast;
  expect([status, selfPause?.cause]).toEqual(['PAUSED', 'BOUNCES']);
  expect(smtp.taken.length).toBeGreaterThan(80);
  expect(smtp.taken.length).toBeLessThan(130);
});
