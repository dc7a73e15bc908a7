import { describe, expect, test } from 'vitest';
import { startBaton, WRITE_KEY } from '../support/baton.ts';
import {
  accessibilityProblems,
  hasChromium,
  NEEDS_CHROMIUM,
  screenshot,
} from '../support/browser.ts';
import {
  choose,
  inspectBothWidths,
  inspectOnPhone,
  press,
  see,
  useConsole,
} from '../support/console.ts';
import {
  freshAddress,
  hasMailpit,
  mailpitSettings,
  mailsTo,
  NEEDS_MAILPIT,
} from '../support/providers/mailpit.ts';
import { html, startSite } from '../tag/site.ts';

describe.skipIf(!hasChromium || !hasMailpit)(
  `consent (${NEEDS_CHROMIUM}; ${NEEDS_MAILPIT})`,
  () => {
    const open = useConsole();

    test('a visitor signs up, confirms, gets a topic, and changes their mind', async () => {
      const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
      await baton.graphql(`mutation { updateSettings(input: {
      optInChannels: ["email"], brand: { name: "Ridge Outdoor", color: "#0b6b4f", postalAddress: "1 Quay, Oslo" }
    }) { version } }`);
      await baton.track({
        event: 'identify',
        userId: 'u1',
        profile: { consent: { offers: false } },
      });
      const page = await open(baton, '/settings/topics');
      await see(page, 'No connection can send the confirmation mail');

      await press(page, 'New topic');
      await page.getByLabel('Name').fill('Newsletter');
      await page.getByLabel('Description').fill('Trail stories, once a month.');
      await press(page, 'Create');
      await see(page, 'consent.newsletter');
      await inspectBothWidths(page, 'topics');
      await press(page, 'Make it a topic');
      await press(page, 'Create');
      await press(page, 'Add a language');
      await page.getByLabel('Language code').fill('de');
      await page.getByLabel('Email preferences').fill('E-Mail-Einstellungen');
      await inspectOnPhone(page, 'page-texts');
      await press(page, 'Save');
      await see(page, 'German');

      await baton.createConnection('smtp', mailpitSettings());
      const form = { headline: 'Join us', consent: { label: 'Send me mail' } };
      const vehicle = { provider: 'web', tactic: 'CAPTURE_LEADS', detail: form };
      const widget = await baton.createExperience({ name: 'Footer form', vehicle });
      await page.goto(`/experiences/${widget}`);
      await choose(page, 'Boxes for topics', 'Newsletter');
      await page.keyboard.press('Escape');
      await page.getByLabel('Words beside the box for Newsletter').fill('Yes, the monthly letter');
      await page.frameLocator('iframe').getByLabel('Yes, the monthly letter').waitFor();
      await press(page, 'Save');
      await see(page, /saved/i);
      await baton.publish(widget);

      const email = freshAddress();
      const visitor = await page.context().newPage();
      const init = `jstag.init({ cid: '${WRITE_KEY}', url: '${baton.url}' }); jstag.pageView()`;
      const tag = `<script src="${baton.url}/tag.js"></script><script>${init}</script>`;
      await visitor.goto(await startSite({ '*': html(tag) }));
      await visitor.getByLabel('Email').fill(email);
      await visitor.getByLabel('Yes, the monthly letter').check();
      await press(visitor, 'Sign up');
      await expect.poll(() => baton.profile(email), { timeout: 20_000 }).toBeTruthy();

      const follow = async (name: string) => {
        await baton.runJobs();
        await visitor.setContent((await mailsTo(email)).at(-1).HTML);
        await screenshot(visitor, `mail-${name.split(' ')[0]}`);
        await visitor.goto(await visitor.getByRole('link', { name }).getAttribute('href'));
      };
      await follow('Confirm subscription');
      await inspectOnPhone(visitor, 'confirm');
      await press(visitor, 'Confirm');
      await see(visitor, 'You are subscribed');

      const detail = { subject: 'March', blocks: [{ type: 'heading', text: 'March' }] };
      const { createBroadcast } = await baton.graphql(
        'mutation ($input: CreateBroadcastInput!) { createBroadcast(input: $input) { id } }',
        { input: { name: 'March', audience: 'all', variants: [{ provider: 'smtp', detail }] } },
      );
      await page.goto(`/broadcasts/${createBroadcast.id}`);
      await choose(page, 'Topic', 'Newsletter');
      await press(page, 'Save');
      await see(page, 'topic: Newsletter');
      await screenshot(page, 'broadcast-topic');
      await baton.graphql('mutation { startBroadcast(id: "march") { id } }');

      await follow('Choose which emails you get');
      await see(visitor, 'Unsubscribe from Newsletter');
      await screenshot(visitor, 'preferences');
      await inspectOnPhone(visitor, 'preferences');
      expect(await accessibilityProblems(visitor)).toEqual([]);
      await visitor.getByLabel('Offers').uncheck();
      await press(visitor, 'Save choices');
      await press(visitor, 'Pause for 30 days');
      await see(visitor, 'Your emails are paused until March 31, 2027.');

      const { id, fields } = await baton.profile(email);
      expect(fields).toMatchObject({ 'consent.newsletter': true, 'consent.offers': false });
      await page.goto('/settings/topics');
      await page.getByRole('link', { name: 'Open the mail' }).click();
      await see(page, 'whenever a sign-up has to be confirmed');
      await page.goto(`/people/${id}`);
      await see(page, 'Paused until');
      await see(page, '“Yes, the monthly letter”');
      // The box for email was left unticked, so its words are no proof.
      expect(await page.getByText('“Send me mail”').count()).toBe(0);
      await inspectBothWidths(
        page,
        'person-consent',
        page.getByRole('heading', { name: 'Proof of consent' }),
      );
    });
  },
);
