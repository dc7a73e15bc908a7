import { describe, expect, test } from 'vitest';
import { UPDATE, variant } from '../broadcasts/support.ts';
import { DAY, HOUR, plan } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import {
  act,
  button,
  choose,
  inspect,
  inspectBothWidths,
  press,
  see,
  useConsole,
} from '../support/console.ts';
import { group, openReaders, reader, save, seeCount, tab } from './broadcast-support.ts';
import { mailIn, writeHtml } from './mail-support.ts';

describe.skipIf(!hasChromium)(`broadcasts (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('one is written, tested on a share, followed to its results, and sent again', async () => {
    const env = { BATON_LIMIT_UNCONFIRMED_SENDS: '5' };
    const { baton, sendgrid, subjects, respond, sendsOf } = await openReaders(11, { env });
    await baton.track(
      { event: 'identify', email: reader(10), profile: { consent: { email: false } } },
      { event: 'identify', userId: 'cy', profile: { plan: 'gold' } },
    );
    const page = await open(baton, '/broadcasts');
    await see(page, 'No broadcasts yet');
    await page.getByRole('link', { name: 'New broadcast' }).click();

    const [a, b] = [group(page, 'Variant A'), group(page, 'Variant B')];
    await page.getByLabel('Name', { exact: true }).fill('Spring sale');
    await press(page, 'Save draft');
    await see(page, 'Choose who gets it.');
    await choose(page, 'Audience', 'gold');
    await a.getByLabel('Subject', { exact: true }).fill('Tents for {{ firstName }}');
    await writeHtml(page, '<h1>Hi {{ firstName }}</h1>', a);
    await a.getByLabel('From address', { exact: true }).fill('shop@example.com');
    await press(page, 'Add a variant');
    await b.getByLabel('Subject', { exact: true }).fill('Boots for {{ firstName');
    await page.getByLabel(/^Test on a share first/).check();
    await page.getByLabel('Share of the audience').fill('40');
    await choose(page, 'Winner by', 'Rate of opens');
    await inspectBothWidths(page, 'broadcast-test', page.getByRole('heading', { name: 'A/B' }));
    await press(page, 'Save draft');
    await press(page, 'Review and send');
    await press(page, 'Send now');
    await see(page.getByRole('dialog'), /^Subject of variant B: /);
    await inspect(page, 'broadcast-refused');
    await press(page, 'Cancel');
    await b.getByLabel('Subject', { exact: true }).fill('Boots for {{ firstName }}');
    await save(page);
    await a.getByLabel('Subject', { exact: true }).focus();

    await page.getByRole('combobox', { name: 'Preview as' }).fill(reader(3));
    await page.getByRole('option', { name: 'Reader 3' }).click();
    await see(page, 'Tents for Reader 3');
    await b.getByLabel('Subject', { exact: true }).focus();
    await see(page, 'Boots for Reader 3');
    await see(mailIn(page), 'Unsubscribe');
    await inspectBothWidths(page, 'broadcast-editor', page.locator('h1'));
    await press(page, 'Send a test');
    await page.getByLabel('Send it to').fill('me@example.com');
    await press(page, 'Send');
    await see(page, 'Test sent');
    expect(subjects()).toEqual(['[Test] Boots for Reader 3']);

    await press(page, 'Review and send');
    await see(group(page, 'Reach'), /^10 people$/);
    await see(group(page, 'Reach'), 'of the 12 in “gold”');
    await see(page.getByRole('button', { name: /no address/ }), /^1$/);
    await page.getByRole('button', { name: /opted out/ }).click();
    await see(group(page, 'Reach'), 'Reader 10');
    await see(page, '40% get the variants. After 4 hours, the rest get the one with the best rate');
    await inspectBothWidths(page, 'broadcast-review');
    await press(page, 'Send now');
    await press(page, 'Send them');
    await see(page, 'It is about to begin');

    await baton.runJobs();
    await see(page, /^Testing$/);
    await seeCount(page, 'Sent', 4);
    await seeCount(page, 'Waiting for the winner', 6);
    await seeCount(page, 'Skipped', 1);
    await seeCount(page, 'No address', 1);
    await see(page, /Its winner is chosen on Mar 1, 2027, 5:00\sPM/);
    await inspectBothWidths(page, 'broadcast-testing');
    await tab(page, 'Messages');
    await see(page.getByRole('row', { name: /Waiting/ }), "It waits for the test's winner.");
    await see(page.getByRole('row', { name: /Reader 10/ }), 'opted out');
    await see(page.getByRole('row', { name: /Boots/ }), 'Variant B');
    await inspectBothWidths(page, 'broadcast-messages');

    const opened = sendgrid.mails.findLast(({ subject }) => subject.startsWith('Boots'));
    const opener = opened.personalizations[0].to[0].email;
    await baton.clock.advance(HOUR);
    await respond(opener, 'OPEN');
    await baton.track({ event: 'purchase', email: opener, transaction: { total: 120 } });
    await tab(page, 'Progress');
    await baton.runJobs(3 * HOUR);
    await seeCount(page, 'Sent', 10);
    await see(page.getByRole('row', { name: /Variant B/ }), /^Winner$/);
    await see(page.getByRole('row', { name: /Variant B/ }), '50%');
    await inspectBothWidths(page, 'broadcast-sent');
    expect(subjects().filter((subject) => subject.startsWith('Boots'))).toHaveLength(8);

    await tab(page, 'Results');
    await see(group(page, 'Opened'), '10% of delivered');
    await see(page.getByRole('row', { name: /Variant B/ }), '€120.00');
    await inspectBothWidths(page, 'broadcast-results', page.getByText('By variant'));

    await act(page, 'Spring sale', 'Send again to those who did not open');
    await see(page, 'To those in “gold” who did not open “Spring sale”');
    await page.getByLabel('Subject', { exact: true }).fill('Last chance');
    await save(page);
    await press(page, 'Review and send');
    await see(group(page, 'Reach'), /^9 people$/);
    await see(page.getByRole('button', { name: /opened the original/ }), /^3$/);
    await press(page, 'Send now');
    await press(page, 'Send them');
    await see(page, 'It is about to begin');
    await baton.runJobs();
    await seeCount(page, 'Sent', 9);
    expect(await sendsOf(opener)).toHaveLength(1);

    await page.goto('/broadcasts');
    await see(page.getByRole('row').nth(1), 'Spring sale (not opened)');
    await see(page.getByRole('row').nth(2), '€120.00');
    await inspectBothWidths(page, 'broadcasts');
    await page.getByLabel('Search').fill('NOT OPENED');
    await expect.poll(() => page.getByRole('row').count()).toBe(2);
  });

  test('a series is scheduled in plain controls, and changed while it is paused', async () => {
    const { baton, draft, subjects } = await openReaders(2);
    const id = await draft('Weekly');
    const stored = async () =>
      (await baton.graphql(`{ broadcast(id: "${id}") { schedule { cron localTime } } }`)).broadcast
        .schedule;
    const page = await open(baton, `/broadcasts/${id}`);
    const times = page.getByRole('list', { name: 'Next times' });

    await page.getByRole('radio', { name: /^Recurring/ }).click();
    await choose(page, 'Repeat', 'Monthly');
    await choose(page, 'Day of the month', 'The last day');
    await see(times, /Fri, Apr 30, 2027, 9:00\sAM/);
    await choose(page, 'Repeat', 'Advanced');
    expect(await page.getByLabel('Cron line').inputValue()).toBe('0 9 L * *');
    await page.getByLabel('Cron line').fill('0 9 * *');
    await see(page, 'A cron line has five fields');
    await choose(page, 'Repeat', 'Weekly');
    await page.getByLabel('Monday').uncheck();
    await press(page, 'Save');
    await see(page, 'Choose at least one day.');
    await page.getByLabel('Thursday').check();
    await page.getByLabel('Tuesday').check();
    await page.getByLabel('Time of day').fill('08:30');
    await see(times, /Thu, Mar 4, 2027, 8:30\sAM/);
    await see(page, 'The next times, Europe/Oslo time');
    await inspectBothWidths(page, 'broadcast-schedule', times);
    await save(page);
    expect(await stored()).toEqual({ cron: '30 8 * * TUE,THU', localTime: false });

    await press(page, 'Review and schedule');
    await see(page, /Every Tuesday and Thursday at 8:30\sAM, Europe\/Oslo time/);
    await press(page, 'Schedule');
    await see(page, /It goes out on Tue, Mar 2, 2027, 8:30\sAM/);
    await inspectBothWidths(page, 'broadcast-scheduled');

    // As after an outage: Tuesday's is not sent on Thursday.
    await baton.runJobs(3 * DAY);
    await see(page, 'Nobody got it. It could not begin before the next one was due.');
    await seeCount(page, 'Sent', 2);
    expect(subjects()).toEqual(['Weekly', 'Weekly']);
    await inspectBothWidths(page, 'broadcast-series');

    await tab(page, 'Content');
    await see(page, 'Pause it to change who gets it, or when.');
    expect(await page.getByLabel('Time of day').isDisabled()).toBe(true);
    await inspectBothWidths(page, 'broadcast-locked');
    await press(page, 'Pause');
    await choose(page, 'Repeat', 'Daily');
    await page.getByLabel("Go by each person's local time").check();
    expect(await button(page, 'Add a variant').count()).toBe(0);
    expect(await page.getByRole('radio', { name: /^Now/ }).count()).toBe(0);
    await save(page);
    expect(await stored()).toEqual({ cron: '30 8 * * *', localTime: true });
    await press(page, 'Review and resume');
    await press(page, 'Resume');
    await see(page, /Fri, Mar 5, 2027, 8:30\sAM, in each person's own time zone/);
  });

  test('what was reviewed is what goes, and never at a time that has passed', async () => {
    const { baton, draft, subjects } = await openReaders(2);
    const id = await draft('News');
    const page = await open(baton, `/broadcasts/${id}`);

    await page.getByRole('radio', { name: /^At a time/ }).click();
    await page.getByLabel('Date and time').fill('2027-03-01T09:00');
    await see(page, 'This time has passed.');
    await press(page, 'Review and send');
    await see(page, 'Save your changes first');
    await save(page);
    await press(page, 'Review and schedule');
    await press(page, 'Schedule');
    await see(page.getByRole('dialog'), /Its time, Mar 1, 2027, 9:00\sAM, has passed/);
    await press(page, 'Cancel');

    await page.getByRole('radio', { name: /local time/ }).click();
    await page.getByLabel('Date and time').fill('2027-03-03T09:00');
    await save(page);
    await press(page, 'Review and schedule');
    await see(page.getByRole('dialog'), /9:00\sAM, in each person's own time zone/);
    await see(page.getByRole('dialog'), 'Those whose clock is already past it get it at once.');
    await baton.graphql(UPDATE, { input: { variants: [variant('Half price')] } });
    await press(page, 'Schedule');
    await see(page, 'Someone changed this broadcast while you were reviewing it');
    await see(page.getByRole('dialog'), 'Half price');
    await press(page, 'Schedule');
    await see(page, /^Scheduled$/);

    await baton.runJobs(2 * DAY);
    await seeCount(page, 'Sent', 2);
    expect(subjects()).toEqual(['Half price', 'Half price']);
  });

  test('one that reached nobody is not called sent', async () => {
    const { baton, broadcast } = await openReaders(2);
    const { id } = await broadcast({ variants: [variant('{{ nickname }}')] });
    const page = await open(baton, `/broadcasts/${id}`);

    await see(page, /^Nothing sent$/);
    await seeCount(page, 'Skipped', 2);
    await tab(page, 'Messages');
    await see(page.getByRole('row', { name: /Reader 1/ }), /subject/);
  });

  test('one that a daily limit stretches is paused, reworded, cancelled and restored', async () => {
    const { baton, draft, limitTo, subjects, sendsOf, act: command } = await openReaders(5);
    await limitTo(2);
    const page = await open(baton, `/broadcasts/${await draft('News')}/edit`);

    await press(page, 'Review and send');
    await see(page, 'It will be spread over at least 3 days');
    await inspectBothWidths(page, 'broadcast-daily-limit');
    await press(page, 'Send now');
    await see(page, 'It is about to begin');
    await baton.runJobs();
    await seeCount(page, 'In line', 3);
    await see(page, /^Held up$/);
    await see(page, /daily limit of 2\. It goes on at Mar 2, 2027, 1:00\sPM/);
    await inspectBothWidths(page, 'broadcast-held-up');

    const later = await draft('Later', { schedule: { at: '2027-04-01T08:00:00Z' } });
    await command('start', later);
    await page.goto(`/broadcasts/${later}`);
    await see(page, 'It could not leave right now');
    await see(page, /^Scheduled$/);
    await page.goBack();

    await press(page, 'Pause');
    await see(page, /^Paused$/);
    await tab(page, 'Content');
    await see(page, 'It has begun, so only its content can change.');
    expect(await page.getByRole('combobox', { name: 'Audience' }).isDisabled()).toBe(true);
    await page.getByLabel('Subject', { exact: true }).fill('Better news');
    await save(page);
    await baton.runJobs(DAY + HOUR);
    expect(subjects()).toEqual(['News', 'News']);
    await press(page, 'Resume');
    await see(page, 'Resumed');
    await baton.runJobs();

    await tab(page, 'Progress');
    await act(page, 'News', 'Cancel the broadcast');
    await see(page, 'Messages that have left cannot be called back.');
    await press(page, 'Cancel the broadcast');
    await see(page, /^Cancelled$/);
    await baton.runJobs(2 * DAY);
    await seeCount(page, 'Skipped', 1);
    expect(subjects()).toEqual(['News', 'News', 'Better news', 'Better news']);

    const sends = await Promise.all([0, 1, 2, 3, 4].map((n) => sendsOf(reader(n))));
    const spared = await baton.profile(
      reader(sends.findIndex(([{ code }]) => code === 'CANCELLED')),
    );
    await page.goto(`/people/${spared.id}/timeline`);
    await see(page, 'Message cancelled with its broadcast');
    await page.goBack();

    await act(page, 'News', 'Duplicate');
    await see(page, /^Draft$/);
    await page.goto('/broadcasts');
    await act(page, 'News', 'Delete');
    await press(page.getByRole('dialog'), 'Delete');
    await press(page, 'Show 1 deleted broadcast');
    await press(page, 'Restore');
    await see(page, 'Restored. It sends nothing by itself.');
    await see(page.getByRole('row', { name: /Cancelled/ }), 'News');
  });

  test("an edit keeps another editor's, and each variant's own connection", async () => {
    const { baton, sendgrid, draft } = await openReaders(1);
    await baton.createConnection('sendgrid', sendgrid.settings, 'spare');
    const variants = (middle: string) => [
      { ...variant('Tents'), connection: 'sendgrid' },
      { ...variant(middle), connection: 'spare' },
      { ...variant('Maps'), connection: 'sendgrid' },
    ];
    const id = await draft('News', { variants: variants('Boots') });
    const stored = async () => {
      const { broadcast } = await baton.graphql(`{ broadcast(id: "${id}") {
        experiences { vehicle { detail connection { name } } }
      } }`);
      return broadcast.experiences.map(
        ({ vehicle: { detail, connection } }) => `${detail.subject} by ${connection.name}`,
      );
    };
    const page = await open(baton, `/broadcasts/${id}/edit`);

    await group(page, 'Variant C').getByLabel('Subject', { exact: true }).fill('Trail maps');
    await baton.graphql(UPDATE, { input: { variants: variants('Dry boots') } });
    await see(page, 'This was changed while you had it open');
    await save(page);
    expect(await stored()).toEqual([
      'Tents by sendgrid',
      'Dry boots by spare',
      'Trail maps by sendgrid',
    ]);

    await press(group(page, 'Variant A'), 'Remove');
    await press(page.getByRole('dialog'), 'Remove');
    await see(page, 'You have unsaved changes.');
    await save(page);
    expect(await stored()).toEqual(['Dry boots by spare', 'Trail maps by sendgrid']);

    await page.goto('/history');
    await see(page.getByRole('article').first(), 'Changed the broadcast');
    await see(page.getByRole('article').nth(1), 'Trail');
    await page.goto(`/history?subject=${id}`);
    await see(page, 'Changed the content of the broadcast');
    await page.goto('/audiences/gold');
    await act(page, 'gold', 'Delete');
    await see(page.getByRole('list', { name: 'Deleted with it' }), 'The broadcast “News”');
  });

  test('a new account is told what is missing before anything is started', async () => {
    const baton = await startBaton();
    await baton.createAudience('gold', 'FILTER plan = "gold"');
    const page = await open(baton, '/broadcasts/new');

    await see(page, 'First add one under');
    await inspectBothWidths(page, 'broadcast-new');
    await page.getByLabel('Name', { exact: true }).fill('News');
    await choose(page, 'Audience', 'gold');
    await press(page, 'Save draft');
    await press(page, 'Review and send');
    await see(page, 'There is nobody to send it to.');
    expect(await button(page, 'Send now').isDisabled()).toBe(true);
    await press(page, 'Cancel');

    await baton.track(plan(reader(0), 'gold'));
    await press(page, 'Review and send');
    await press(page, 'Send now');
    await see(page.getByRole('dialog').getByRole('alert'), /connection/);
    await inspect(page, 'broadcast-no-connection');
  });

  test('a viewer sees each change at once, and can act on none', async () => {
    const { baton, draft, act: command } = await openReaders(2);
    const id = await draft('News', { variants: [variant('Tents'), variant('Boots')] });
    const page = await open(await baton.as('VIEWER'), `/broadcasts/${id}`);
    const buttons = page.locator('main').getByRole('button');

    await page.getByRole('radiogroup', { name: 'Variant' }).getByText('B').click();
    await see(page, /^Boots$/);
    expect(await page.getByLabel('Name', { exact: true }).isDisabled()).toBe(true);
    expect(await buttons.allInnerTexts()).toEqual([]);

    // A draft is not polled, so only the event can bring this.
    await command('start', id);
    await tab(page, 'Progress');
    await baton.runJobs();
    await seeCount(page, 'Sent', 2);
    expect(await buttons.allInnerTexts()).toEqual([]);
    await page.goto('/broadcasts');
    await see(page.getByRole('row', { name: /News/ }), 'Sent');
    expect(await buttons.allInnerTexts()).toEqual([]);
    expect(await page.getByRole('link', { name: 'New broadcast' }).count()).toBe(0);
  });

  test('the other screens name one, and lead to its page', async () => {
    const { baton, draft, act: command, sendsOf } = await openReaders(4);
    const split = { percent: 50, seconds: 3_600, by: 'CLICKS' };
    const id = await draft('Sale', { variants: [variant('Tents'), variant('Boots')], test: split });
    await command('start', id);
    await baton.runJobs();
    const sends = await Promise.all([0, 1, 2, 3].map((n) => sendsOf(reader(n))));
    const waiter = await baton.profile(reader(sends.findIndex(([{ code }]) => code === 'TEST')));

    const page = await open(baton, '/experiences');
    await see(page, 'No experiences here');
    await page.goto('/integrations/jobs');
    await see(page.getByRole('row', { name: /Queue "Sale"/ }), "queues a broadcast's messages");
    await inspectBothWidths(page, 'broadcast-jobs');
    await page.goto('/audiences/gold/details');
    await page.getByRole('link', { name: 'Sale', exact: true }).click();
    await see(page, /^Testing$/);

    await baton.runJobs(HOUR);
    await see(page, 'Winner, as the first of a tie');
    await page.goto(`/people/${waiter.id}/timeline`);
    await see(page, "Message queued, to wait for a test's winner");
    await page.getByRole('button', { name: /Message released as the test's winner/ }).click();
    await inspectBothWidths(page, 'broadcast-timeline');
    await page.getByRole('link', { name: 'Sale (A)' }).click();
    await page.waitForURL(`/broadcasts/${id}`);
    await seeCount(page, 'Sent', 4);
    expect(await button(page, 'Publish').count()).toBe(0);

    await command('delete', id);
    await see(page, 'This broadcast has been deleted');
    await page.goto('/history');
    await see(page.getByRole('article').first(), 'Deleted the broadcast');
    await see(page, 'Started the broadcast');
    await see(page.getByRole('article').filter({ hasText: 'Created the broadcast' }), /^1 hour$/);
    await inspectBothWidths(page, 'broadcast-history', page.getByText('Created the broadcast'));
    await press(page.getByRole('article').first(), 'Restore');
    await see(page, 'Restored “Sale”. It sends nothing by itself.');
    await choose(page, 'What', 'Broadcasts');
    await page.getByRole('link', { name: 'View as of then' }).last().click();
    await see(page, '50% get the variants.');
  });
});
