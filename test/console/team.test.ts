import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { CREATE, variant } from '../broadcasts/support.ts';
import { journeyShop, send, wait } from '../journeys/support.ts';
import { ANA, DAY, mail, plan } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import {
  act,
  button,
  inspect,
  inspectOnPhone,
  press,
  see,
  useConsole,
} from '../support/console.ts';
import { startOpenId } from '../support/providers/openid.ts';
import { PASSWORD } from '../team/support.ts';

const fill = (page: Page, label: string, value: string) =>
  page.getByLabel(label, { exact: true }).fill(value);
const dialog = (page: Page) => page.getByRole('dialog');

async function look(page: Page, name: string) {
  await inspect(page, name);
  await inspectOnPhone(page, name);
}

describe.skipIf(!hasChromium)(`a team ${hasChromium ? '' : NEEDS_CHROMIUM}`, () => {
  const open = useConsole();

  test('a colleague is invited, signs in, changes their password and is removed', async () => {
    const baton = await startBaton();
    const admin = await open(baton, '/settings/team');
    await press(admin, 'Invite');
    await fill(admin, 'Email address', ANA);
    await admin.getByRole('radio', { name: /^Drafter/ }).click();
    await look(admin, 'team-invite');
    await press(dialog(admin), 'Invite');
    await see(admin, 'It was not mailed');
    const link = await admin.getByLabel('The link').inputValue();
    await inspect(admin, 'team-link');
    await press(admin, 'Done');

    const ana = await open(baton.withKey(undefined), link);
    await fill(ana, 'Your name', 'Ana Quill');
    await fill(ana, 'New password', PASSWORD);
    await look(ana, 'team-welcome');
    await press(ana, 'Save and sign in');
    const account = ana.getByRole('button', { name: /Ana Quill/ });
    await account.click();
    await ana.getByRole('menuitem', { name: 'Change password' }).click();
    await fill(ana, 'Present password', PASSWORD);
    await fill(ana, 'New password', 'a better password');
    await press(ana, 'Change it');
    await see(ana, 'Password changed');
    await account.click();
    await Promise.all([
      ana.waitForEvent('load'),
      ana.getByRole('menuitem', { name: 'Sign out' }).click(),
    ]);

    await fill(ana, 'Email address', ANA);
    await fill(ana, 'Password', PASSWORD);
    await press(ana, 'Sign in');
    await see(ana, 'The address or the password is wrong.');
    await look(ana, 'team-sign-in');
    await fill(ana, 'Password', 'a better password');
    await press(ana, 'Sign in');
    await see(account, 'Drafter');

    await admin.reload();
    await act(admin, 'Ana Quill', 'Edit');
    await admin.getByRole('radio', { name: /^Editor/ }).click();
    await press(admin, 'Save');
    await see(account, 'Editor');
    await look(admin, 'team');
    await act(admin, 'Ana Quill', 'Remove');
    await press(dialog(admin), 'Remove');
    await see(ana, 'Your session has ended');
    await ana.close();
    ana.logged = ana.logged.filter((line) => !line.includes('401'));

    await admin.goto('/history');
    await see(admin, 'Removed the user Ana Quill');
    await inspect(admin, 'team-history');
  });

  test('an admin sets up single sign-on, and a colleague comes through it', async () => {
    const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
    const admin = await open(baton, '/settings/team');
    await press(admin, 'Set up');
    const client = await startOpenId(await admin.getByLabel('Redirect URI').inputValue(), {
      cy: { email: 'cy@corp.example', email_verified: true, name: 'Cy Young' },
      eve: { email: 'eve@example.com', email_verified: true },
    });
    await fill(admin, 'Issuer', client.issuer);
    await fill(admin, 'Client id', client.clientId);
    await fill(admin, 'Client secret', client.clientSecret);
    await admin.getByPlaceholder('Optional').fill('corp.example');
    await admin.keyboard.press('Enter');
    await admin.getByLabel('Require single sign-on').check();
    await look(admin, 'team-sso');
    await press(admin, 'Save');
    await see(admin, 'anyone at corp.example');

    async function signOn(who: string) {
      const page = await open(baton.withKey(undefined), '/journeys');
      await page.getByRole('link', { name: 'Continue with single sign-on' }).click();
      await fill(page, 'Account', who);
      await page.keyboard.press('Enter');
      return page;
    }
    const eve = await signOn('eve');
    await see(eve, 'You have not been invited');
    expect(await eve.getByLabel('Password').count()).toBe(0);
    await inspect(eve, 'team-sso-refused');

    const cy = await signOn('cy');
    await see(cy, 'Cy Young');
    expect(new URL(cy.url()).pathname).toBe('/journeys');
  });

  test('a drafter asks, and an editor declines or approves', async () => {
    const { baton, draft, subjectsTo, read } = await journeyShop();
    await baton.track(plan(ANA, 'gold'));
    await draft({ steps: [send('hi')] });
    await baton.graphql(CREATE, {
      input: { name: 'News', audience: 'gold', variants: [variant('A')] },
    });
    await baton.createCampaign({
      name: 'Spring',
      audience: 'gold',
      stages: [{ name: 'One', experiences: [mail('hello')] }],
    });
    const dee = await open(await baton.as('DRAFTER', 'Dee'), '/broadcasts/news');
    const ed = await open(await baton.as('EDITOR', 'Ed'), '/approvals');

    async function ask(path: string, more?: () => Promise<unknown>) {
      await dee.goto(path);
      await press(dee, 'Ask for approval');
      await fill(dee, 'Note for the editor', 'For Friday');
      await more?.();
      await press(dialog(dee), 'Ask for approval');
      await see(dee, 'Dee asked for approval');
    }
    await ask('/broadcasts/news/edit', () => look(dee, 'approval-ask'));
    await ask('/journeys/trip');
    await ask('/experiences/hello', () => dee.getByRole('radio', { name: /^Only later/ }).click());
    await see(ed, 'hello');
    await look(ed, 'approvals');

    async function review(name: string) {
      await ed.getByRole('link', { name: /^Approvals/ }).click();
      await ed.getByRole('link', { name, exact: true }).click();
    }
    await review('hello');
    await press(ed, 'Review and approve');
    await button(dialog(ed), 'Approve').waitFor();
    await inspect(ed, 'approval-experience');
    await press(dialog(ed), 'Approve');
    await see(dee, 'The experience "hello" is not a draft. Only an editor can change it.');
    await inspect(dee, 'approval-locked');

    await review('Trip');
    await press(ed, 'Decline');
    await fill(ed, 'Note for Dee', 'Too soon');
    await press(dialog(ed), 'Decline');
    await dee.goto('/journeys/trip');
    await see(dee, 'Too soon');
    await ask('/journeys/trip');
    await press(ed, 'Review and approve');
    await press(dialog(ed), 'Approve');
    await see(ed, '“Trip” is approved');

    await baton.graphql(
      'mutation { updateBroadcast(id: "news", input: { name: "Late news" }) { id } }',
    );
    await review('News');
    await see(ed, 'Since then there have been changes to the broadcast “Late news”');
    await look(ed, 'approval-waiting');
    await press(ed, 'Review and approve');
    await press(dialog(ed), 'Approve and send now');
    await see(ed, '“News” is approved');
    await baton.runJobs();
    expect([subjectsTo(ANA), await read('status')]).toEqual([['A'], { status: 'LIVE' }]);
  });

  test('no screen asks for what a drafter may not see', async () => {
    const { baton, journey, happen, launch } = await journeyShop();
    await journey({ steps: [send('hi'), wait('rest', DAY)] });
    await launch('hello');
    await baton.graphql(CREATE, {
      input: { name: 'News', audience: 'gold', variants: [variant('A')] },
    });
    await baton.graphql(
      'mutation ($input: CreateTransactionalInput!) { createTransactional(input: $input) { id } }',
      { input: mail('reset') },
    );
    await baton.graphql('mutation { startBroadcast(id: "news") { id } }');
    await happen(plan(ANA, 'gold'), { event: 'register', email: ANA });

    const page = await open(await baton.as('DRAFTER'));
    const answers: Promise<string>[] = [];
    page.on('response', (response) => {
      if (response.url().endsWith('/graphql')) answers.push(response.text().catch(() => ''));
    });
    const paths =
      `/ /start /audiences /audiences/gold /audiences/gold/details /audiences/gold/edit /people
      /people/suppressions /journeys/trip /journeys/trip/people /journeys/trip/messages
      /broadcasts/news /broadcasts/news/messages /experiences/hello /experiences/hello/messages
      /transactional /transactional/reset /integrations /history`.split(/\s+/);
    for (const path of paths) {
      await page.goto(path);
      await page.locator('h1').first().waitFor();
      await page.locator('[aria-busy=true]').first().waitFor({ state: 'hidden' });
      if (path === '/audiences/gold/details') await look(page, 'team-no-people');
    }
    expect((await Promise.all(answers)).filter((text) => /FORBIDDEN|ana@/.test(text))).toEqual([]);
  });
});
