import { describe, expect, onTestFinished, test } from 'vitest';
import {
  type Answers,
  bounceAsFirstRelease,
  startRefusingSmtp,
} from '../support/providers/refusing-smtp.ts';
import { ANA, BEN, DAY, HOUR, MINUTE, openShop, plan } from './shop.ts';

const VEHICLE = { provider: 'smtp', detail: { subject: 'Hi', text: 'Hi' } };
const addresses = (count: number) => Array.from({ length: count }, (_, n) => `p${n}@example.com`);
const numberOf = (email: string) => Number(/\d+/.exec(email)[0]);

async function openWithSmtp(answers: Answers, people: readonly string[]) {
  const shop = await openShop();
  const { baton } = shop;
  const smtp = await startRefusingSmtp(answers);
  onTestFinished(() => smtp.close());
  await baton.createConnection('smtp', smtp.settings);
  await shop.launch('news', { vehicle: VEHICLE });
  await baton.track(...people.map((email) => plan(email, 'gold')));

  return {
    ...shop,
    smtp,
    tries: () => smtp.commands.filter((command) => command === 'RCPT').length,
    async standing() {
      const { experience, connection, jobs } = await baton.graphql(`{
        experience(id: "news") {
          trouble { status }
          reach { noConsent }
          failed: sends(status: FAILED) { totalCount }
        }
        connection(id: "smtp") { trouble { reason } }
        jobs(connection: "smtp") { status }
      }`);
      return {
        job: jobs[0].status,
        experience: experience.trouble?.status,
        cause: connection.trouble?.reason,
        failed: experience.failed.totalCount,
        closed: experience.reach.noConsent,
      };
    },
  };
}

const WELL = { job: 'IDLE', experience: undefined, cause: undefined, failed: 0, closed: 0 };

describe('trouble with the account', () => {
  test.each([
    ['RCPT', '550 Daily sending limit exceeded'],
    ['RCPT', '550 Your IP address is blacklisted'],
    ['.', '550 5.4.5 Daily user sending quota exceeded'],
    ['.', '554 Message rejected: Email address is not verified'],
    ['RCPT', '550 5.7.1 Not today'],
    ['.', '451 Not now'],
  ])('%s answered "%s" makes everyone wait, and loses nobody', async (command, answer) => {
    const answers = { [command]: answer };
    const { baton, smtp, standing, tries } = await openWithSmtp(answers, addresses(20));
    await baton.runJobs();
    const triesAtFirst = tries();
    await baton.rebuild();
    for (let round = 0; round < 25; round++) await baton.runJobs(10 * MINUTE);

    expect(tries()).toBe(triesAtFirst + 25);
    expect(await standing()).toEqual({
      ...WELL,
      job: 'FAILING',
      experience: 'FAILING',
      cause: expect.stringContaining(answer),
    });

    delete answers[command];
    await baton.runJobs(10 * MINUTE);
    expect(smtp.taken.toSorted()).toEqual(addresses(20).sort());
    expect(await standing()).toEqual(WELL);
  });

  test('a limit in unknown words that is reached midway loses nobody', async () => {
    const answers = { RCPT: (to: string) => (numberOf(to) >= 12 ? '550 Enough' : undefined) };
    const { baton, smtp, standing } = await openWithSmtp(answers, addresses(30));
    await baton.runJobs();
    expect(await standing()).toMatchObject({ job: 'FAILING', failed: 0 });

    delete answers.RCPT;
    await baton.runJobs(MINUTE);
    expect(smtp.taken.toSorted()).toEqual(addresses(30).sort());
  });

  test('refusals that another failure follows lose nobody', async () => {
    let count = 0;
    const answers = { RCPT: () => (++count <= 7 ? '554 5.7.1 No' : '421 Too many errors') };
    const { baton, smtp } = await openWithSmtp(answers, addresses(20));
    await baton.runJobs();

    delete answers.RCPT;
    await baton.restart();
    await baton.runJobs(10 * MINUTE);
    expect(smtp.taken.toSorted()).toEqual(addresses(20).sort());
  });

  test('throttling is one pause for all that the connection sends', async () => {
    const answers = { '.': '454 Throttling failure: Maximum sending rate exceeded' };
    const { baton, launch, smtp, tries } = await openWithSmtp(answers, addresses(20));
    await baton.runJobs();
    const triesAtFirst = tries();

    await launch('offers', { vehicle: VEHICLE });
    await baton.runJobs();
    expect(tries()).toBe(triesAtFirst);
    expect(await baton.graphql('{ experience(id: "offers") { trouble { status } } }')).toEqual({
      experience: { trouble: { status: 'FAILING' } },
    });

    // At most four pauses end in this time, and after each a job tries one message.
    for (let second = 0; second < 20; second++) await baton.runJobs(1_000);
    expect(tries() - triesAtFirst).toBeLessThanOrEqual(8);

    delete answers['.'];
    await baton.runJobs(MINUTE);
    expect(smtp.taken).toHaveLength(40);
  });
});

describe('refusals of single recipients', () => {
  const refusing = (isRefused: (n: number) => boolean) => ({
    RCPT: (to: string) => (isRefused(numberOf(to)) ? '550 5.7.1 Access denied' : undefined),
  });

  test('hold up nobody, and close no address', async () => {
    const answers = refusing((n) => n % 10 === 0);
    const { baton, smtp, standing } = await openWithSmtp(answers, addresses(100));
    await baton.runJobs();
    expect(smtp.taken).toHaveLength(90);
    expect(await standing()).toEqual({ ...WELL, failed: 10 });
  });

  test('that come in a row fail once the server has taken other mail', async () => {
    const answers = refusing((n) => n < 14);
    const { baton, smtp, standing } = await openWithSmtp(answers, addresses(30));
    for (let round = 0; round < 12; round++) await baton.runJobs(10 * MINUTE);
    expect(smtp.taken).toHaveLength(16);
    expect(await standing()).toEqual({ ...WELL, failed: 14 });
  });

  test('many mailboxes that do not exist pause nothing', async () => {
    const { baton, standing } = await openWithSmtp({ RCPT: '550 5.1.1 Unknown' }, addresses(12));
    await baton.runJobs();
    expect(await standing()).toEqual({ ...WELL, failed: 12, closed: 12 });
  });

  test('one mail that is deferred again and again pauses nothing', async () => {
    const { baton, standing, tries } = await openWithSmtp({ RCPT: '450 Greylisted' }, [ANA]);
    for (let round = 0; round < 7; round++) await baton.runJobs(10 * MINUTE);
    expect([tries(), await standing()]).toEqual([7, WELL]);
  });
});

describe('a provider that may have sent before it failed', () => {
  const RESEND = 'mutation { resendUnconfirmed(experience: "news") }';

  async function failTwice(status = 500) {
    const shop = await openShop();
    await shop.settings({ channelCaps: [{ channel: 'email', count: 1, hours: 24 * 30 }] });
    await shop.launch('news');
    shop.sendgrid.failWhen(() => true, { status });
    await shop.baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
    for (let round = 0; round < 6; round++) await shop.baton.runJobs(HOUR);
    return shop;
  }

  test.each([500, 502])('with %i is asked twice at most', async (status) => {
    const { sendgrid, sendsOf } = await failTwice(status);
    expect(sendgrid.calls).toHaveLength(4);
    expect(await sendsOf(ANA)).toMatchObject([{ status: 'UNCONFIRMED', attempts: 2 }]);
  });

  test('gets those again on request, as one delivery, unless they opted out', async () => {
    const { baton, sendgrid, publish, unpublish, recipients, sendsOf } = await failTwice();
    sendgrid.recover();
    await unpublish('news');
    await baton.runJobs(5 * DAY);
    expect(await baton.refusal(RESEND)).toMatchObject({ code: 'CONFLICT' });
    await publish('news');
    await baton.track({ event: 'identify', email: BEN, profile: { consent: { email: false } } });

    expect(await baton.graphql(RESEND)).toEqual({ resendUnconfirmed: 2 });
    expect(await baton.graphql(RESEND)).toEqual({ resendUnconfirmed: 0 });
    await baton.rebuild();
    await baton.runJobs();

    expect(recipients()).toEqual([ANA]);
    expect(await sendsOf(ANA)).toMatchObject([{ status: 'SENT', attempts: 3 }]);
    expect(await sendsOf(BEN)).toMatchObject([{ status: 'UNCONFIRMED', code: 'NO_CONSENT' }]);
    expect((await baton.profile(ANA)).fields.deliveries).toEqual({ news: 1 });
  });

  test('a new opening does not repeat a mail that was cancelled between its tries', async () => {
    const { baton, launch, publish, unpublish, sendgrid } = await openShop();
    await launch('news');
    sendgrid.failCall(1, { status: 500 });
    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs();
    await unpublish('news');
    await baton.runJobs(HOUR);
    await publish('news');
    await baton.runJobs(HOUR);
    expect(sendgrid.calls).toHaveLength(1);
  });
});

test('addresses that release 0.1 closed on a limit are listed, and can be reopened', async () => {
  const [cy, di, ed] = addresses(3);
  const { baton, smtp, launch } = await openWithSmtp({}, [ANA, BEN, cy, di, ed]);
  await bounceAsFirstRelease(baton, (to) =>
    to === cy ? '550 5.1.1 No such user' : '550 Daily limit hit',
  );
  await baton.runJobs(HOUR);
  await baton.track(
    { event: 'bounce', email: di },
    { event: 'identify', email: BEN, profile: { consent: { email: false } } },
  );

  const listed = async () =>
    (await baton.graphql('{ doubtfulBounces { nodes { email reply } } }')).doubtfulBounces.nodes;
  expect((await listed()).map(({ email }) => email).sort()).toEqual([ANA, BEN, ed]);
  expect((await listed())[0].reply).toBe('550 Daily limit hit');

  const some = `mutation { reopenAddresses(emails: ["ANA@example.com", "${cy}"]) }`;
  expect(await baton.graphql(some)).toEqual({ reopenAddresses: 1 });
  expect(await baton.graphql('mutation { reopenAddresses }')).toEqual({ reopenAddresses: 2 });
  await baton.rebuild();
  expect(await listed()).toEqual([]);
  expect((await baton.profile(ANA)).fields['consent.email']).toBeUndefined();

  await launch('offers', { vehicle: VEHICLE });
  await baton.runJobs(MINUTE);
  expect(smtp.taken.toSorted()).toEqual([ANA, ed]);
  await baton.track({ event: 'bounce', email: ANA });
  expect((await baton.profile(ANA)).fields['consent.email']).toBe(false);
});
