import { describe, expect, test } from 'vitest';
import { mail } from '../sends/shop.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, choose, press, see, useConsole } from '../support/console.ts';
import { card, mailStep, openJourneys } from './journeys-support.ts';

describe.skipIf(!hasChromium)(`choosing a topic (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test("is saved for an experience, a journey's step and an export", async () => {
    const { baton, create, saved } = await openJourneys();
    const { createTopic: topic } = await baton.graphql(
      'mutation { createTopic(input: { name: "Offers" }) { id } }',
    );

    const id = await baton.createExperience(mail('news', { audience: 'gold' }));
    const page = await open(baton, `/experiences/${id}`);
    await choose(page, 'Topic', 'Offers');
    await press(page, 'Save');
    await see(page, /^Saved/);

    const steps = [mailStep('hi', 'Greet', 'Hello')];
    await page.goto(await create({ name: 'Flow', trigger: { audience: 'gold' }, steps }));
    await card(page, 'Greet').click();
    await choose(page, 'Topic', 'Offers');
    await press(page, 'Save draft');
    await expect
      .poll(async () => (await saved()).steps[0].send.topic, { timeout: 20_000 })
      .toBe(topic.id);

    await baton.graphql(`mutation {
      createExport(input: { name: "List", audience: "gold", connection: "sendgrid" }) { id }
    }`);
    await page.goto('/integrations/exports');
    await act(page, 'List', 'Edit');
    await choose(page, 'Topic', 'Offers');
    await press(page, 'Save');
    await see(page, 'Export saved');

    expect(
      await baton.graphql(
        '{ experience(id: "news") { topic { id } } export(id: "list") { topic { id } } }',
      ),
    ).toEqual({ experience: { topic }, export: { topic } });
  });
});
