import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import { ANA, BEN, HOUR, mail, openShop, plan } from '../sends/shop.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { inspect, press, see, useConsole } from '../support/console.ts';
import { bounceAsFirstRelease, startRefusingSmtp } from '../support/providers/refusing-smtp.ts';

describe.skipIf(!hasChromium)(`trouble with sending, against mocks (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a failing connection shows on each screen, and unconfirmed mail is sent again', async () => {
    const { baton, launchStage, sendgrid, recipients } = await openShop();
    sendgrid.failWhen(() => true, { status: 500 });
    await launchStage([mail('news')]);
    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs();

    const page = await open(baton, '/integrations');
    await see(page.getByRole('row', { name: /SendGrid/ }), 'SendGrid answered 500');
    await inspect(page, 'failing-connection');
    await page.goto('/campaigns');
    await see(page, 'Failing');
    await page.getByRole('link', { name: 'Campaign', exact: true }).click();
    await see(page.getByRole('article', { name: 'news' }), 'SendGrid answered 500');
    await inspect(page, 'failing-board');

    await page.goto('/candidates');
    await see(page.getByRole('row', { name: /news/ }), 'Failing');
    await inspect(page, 'failing-candidates');
    await page.goto(`/experiences/${await baton.createExperience(mail('draft'))}`);
    await see(page, 'Its connection is failing');
    await press(page, 'Publish');
    await see(page.getByRole('dialog'), 'SendGrid answered 500');
    await inspect(page, 'failing-publish');

    await baton.runJobs(HOUR);
    await page.goto('/experiences/news/messages');
    await see(page, 'Its connection is failing');
    await see(page, '1 message unconfirmed');
    await inspect(page, 'unconfirmed');

    sendgrid.recover();
    await press(page, 'Send them again');
    await press(page, 'Send again');
    await see(page, '1 message queued again.');
    await baton.runJobs(HOUR);
    await see(page, /^Live$/);
    expect(recipients()).toEqual([ANA]);
  });

  test('wrongly closed addresses are reopened', async () => {
    const { baton, launch } = await openShop();
    const smtp = await startRefusingSmtp({});
    onTestFinished(() => smtp.close());
    await baton.createConnection('smtp', smtp.settings);
    await launch('news', { vehicle: { provider: 'smtp', detail: { subject: 'Hi', text: 'Hi' } } });
    await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
    await bounceAsFirstRelease(baton, () => '550 Daily sending limit exceeded');

    const page = await open(baton, '/integrations');
    await see(page.getByRole('row', { name: ANA }), 'Daily sending limit');
    await inspect(page, 'doubtful-bounces');
    await press(page, `Reopen ${ANA}`);
    await press(page, 'Reopen all 1');
    await press(page.getByRole('dialog'), 'Reopen');
    await page.getByText('may have been closed wrongly').waitFor({ state: 'hidden' });
    expect((await baton.profile(BEN)).fields['consent.email']).toBeUndefined();
  });

  test('a restored log says that it is paused, until an admin resumes', async () => {
    const { baton: original, launch, recipients } = await openShop();
    await launch('news');
    await original.track(plan(ANA, 'gold'));
    const file = path.join(tempFolder(), 'baton.jsonl.gz');
    await backUp(original.app.store, file);
    const { baton, settings } = await batonOn();
    await restore(file, settings, undefined, { now: () => baton.clock.now() });
    baton.env = { BATON_ALLOW_PRIVATE_URLS: '1' };
    await (await baton.start()).runJobs();

    const page = await open(baton, '/experiences/news/messages');
    await see(page, 'Sending and exports are paused');
    await see(page, /^Paused$/);
    await inspect(page, 'restore-pause');
    await page.getByLabel(/Also send what fell due/).check();
    await press(page, 'Resume');
    await see(page, /^Live$/);
    await baton.runJobs();
    expect(recipients()).toEqual([ANA]);
  });
});
