import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { choose, inspect, press, see, useConsole } from '../support/console.ts';
import { startSendGrid } from '../support/providers/sendgrid.ts';
import { mailIn, personalize, writeHtml } from './mail-support.ts';

const ANA = {
  event: 'identify',
  email: 'ana@example.com',
  profile: { firstName: '<b>Ana</b>', city: 'Oslo' },
};

test('a preview of a widget reads only the fields that the tag may see', async () => {
  const baton = await startBaton();
  await baton.track(ANA);
  await baton.graphql('mutation { updateSettings(input: { publicFields: ["city"] }) { version } }');
  const query = `query ($vehicle: VehicleInput!) {
    previewContent(vehicle: $vehicle, identity: { key: "email", value: "ana@example.com" })
  }`;
  const widget = (headline) => ({ vehicle: { provider: 'web', detail: { headline } } });

  expect(await baton.graphql(query, widget('{{ firstName }} in {{ city }}'))).toEqual({
    previewContent: { headline: ' in Oslo' },
  });
  expect(await baton.refusal(query, widget('{{ city'))).toMatchObject({
    field: 'vehicle.detail.headline',
  });
  expect(await (await baton.as('INGEST')).refusal(query, widget('Hi'))).toMatchObject({
    code: 'FORBIDDEN',
  });
});

describe.skipIf(!hasChromium)(`the experience editor (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a mail is previewed as a person, tested, and sent once its reach is confirmed', async () => {
    const sendgrid = await startSendGrid();
    const baton = await startBaton({
      env: { BATON_ALLOW_PRIVATE_URLS: '1', BATON_LIMIT_UNCONFIRMED_SENDS: '1' },
    });
    await baton.createConnection('sendgrid', { ...sendgrid.settings, from: 'shop@example.com' });
    await baton.track(
      ANA,
      { event: 'identify', email: 'ben@example.com' },
      { event: 'view', userId: 'cy' },
    );
    const page = await open(baton, '/experiences/new');

    await page.getByLabel('Name', { exact: true }).fill('News');
    await choose(page, 'Channel', 'Email through SendGrid');
    await page.getByLabel('Subject', { exact: true }).fill('Hello ');
    await personalize(page, 'Subject', 'First name');
    await writeHtml(page, '<h1 style="color: rgb(1, 2, 3)">Hi {{ firstName }}</h1>');
    await choose(page, 'Audience', 'All');
    await see(page, 'Hello there');

    await choose(page, 'Preview as', '<b>Ana');
    const mail = mailIn(page);
    await see(mail, 'Hi <b>Ana</b>');
    await see(mail, 'Unsubscribe');
    expect(await mail.locator('h1').evaluate((heading) => getComputedStyle(heading).color)).toBe(
      'rgb(1, 2, 3)',
    );
    await inspect(page, 'mail');
    await press(page, 'Save draft');

    await press(page, 'Send a test');
    await page.getByLabel('Send it to').fill('me@example.com');
    await press(page, 'Send');
    await see(page, 'Test sent');

    await press(page, 'Publish');
    await see(page.getByRole('group', { name: 'Reach' }), '2 people');
    await see(page, 'No address on this channel');
    await inspect(page, 'publish-mail');
    await press(page.getByRole('dialog'), 'Publish');
    await see(page, 'Send up to 2 messages?');
    await press(page, 'Send them');
    await see(page, '“News” is published');

    for (let round = 0; round < 3; round++) await baton.runJobs(5_000);
    await page.getByRole('link', { name: 'Messages' }).click();
    await see(page.getByRole('row', { name: /ben@example.com/ }), 'Sent');
    await inspect(page, 'messages');
    expect(sendgrid.mails).toHaveLength(3);

    await page.getByRole('link', { name: 'ben@example.com' }).click();
    await page.getByRole('link', { name: 'Timeline' }).click();
    await page.getByRole('button', { name: /^Message accepted by the provider News/ }).click();
    await see(page, 'They were in its target when it went live.');
    await see(page.getByRole('definition'), 'Hello there');
    await inspect(page, 'send-why');
    await page.getByRole('link', { name: 'News', exact: true }).click();
    await page.getByRole('heading', { name: 'News', level: 1 }).waitFor();
  });

  test('a widget that could not work is refused beside its field, or warned of', async () => {
    const baton = await startBaton();
    await baton.createExperience({ name: 'Sale', vehicle: { provider: 'web', detail: {} } });
    const page = await open(baton, '/experiences/sale');
    const field = (label) => page.getByLabel(label, { exact: true });

    await press(page, 'Publish');
    await see(page, 'has no headline or text');
    await press(page, 'Cancel');

    await field('Headline').fill('Hello {{ firstName }}');
    await see(page, 'only the fields that are allowed');
    await choose(page, 'Kind of widget', 'Link');
    await choose(page, 'Layout', 'Inside');
    for (const [label, wrong, problem, right] of [
      ['Link', '', 'Enter the page', '/sale'],
      ['Link', 'javascript:alert(1)', 'Start it with https://', '/sale'],
      ['Link', 'example.com/sale', 'Start it with https://', '{{ cartUrl }}'],
      ['Place in the page', '', 'Say where it goes', '#offers'],
      ['Place in the page', '##offers', 'not a CSS selector', '#offers'],
      ['Picture', 'tent.jpg', 'Start it with https://', ''],
      ['Button colour', 'bluish', 'not a colour', '#123456'],
    ]) {
      await field(label).fill(wrong);
      await press(page, 'Save');
      await see(page.locator('.mantine-InputWrapper-root', { has: field(label) }), problem);
      await field(label).fill(right);
    }

    await choose(page, 'Kind of widget', 'Message');
    expect(await field('Link').inputValue()).toBe('{{ cartUrl }}');
    await press(page, 'Save');
    await see(page, /^Saved$/);
  });

  test('a save keeps what the editor has no field for, and a schedule is in the account’s zone', async () => {
    const baton = await startBaton();
    await baton.graphql(
      'mutation { updateSettings(input: { timeZone: "America/New_York" }) { version } }',
    );
    const detail = {
      headline: 'Old',
      custom: { list: [1, 2] },
      fields: [],
      frequency: { oncePerVisit: false },
    };
    await baton.createExperience({
      name: 'Gate',
      vehicle: { provider: 'web', tactic: 'SITE_GATE', detail, detailOverride: { body: 'Over' } },
    });
    const page = await open(baton, '/experiences/gate');
    await page.clock.setFixedTime('2027-01-01T12:00:00Z');

    await page.getByLabel('Headline', { exact: true }).fill('New');
    await press(page, 'Publish');
    await see(page, 'Save your changes first, then publish.');
    await press(page, 'Save');
    await see(page, /^Saved$/);

    // A date with no time has no value, which would mean "start now".
    await press(page, 'Publish');
    await see(page, 'can be shown it');
    await page.getByLabel('Start').pressSequentially('01152027');
    await page.keyboard.press('Enter');
    await see(page, 'Fill in every part of this, or clear it.');
    await press(page.getByRole('dialog'), 'Publish');
    await page.locator('input[aria-invalid=true]:focus').waitFor();

    await page.getByLabel('Start').fill('2027-01-15T09:00');
    await page.getByLabel('End', { exact: true }).fill('2027-01-14T09:00');
    await press(page.getByRole('dialog'), 'Publish');
    await press(page, 'Keep this end');
    await see(page, 'The end date must be after the start date.');
    await page.getByLabel('End', { exact: true }).fill('');
    await press(page.getByRole('dialog'), 'Publish');
    await press(page, 'Start now');
    await see(page, '“Gate” starts Jan 15, 2027');

    expect(
      await baton.graphql('{ candidates { attributes experience { startDate endDate } } }'),
    ).toEqual({
      candidates: [
        {
          attributes: { ...detail, headline: 'New', body: 'Over' },
          experience: { startDate: '2027-01-15T14:00:00.000Z', endDate: null },
        },
      ],
    });
  });
});
