// Journeys in the console's other screens: a person's page, history and priorities.
import { describe, expect, test } from 'vitest';
import { journeyShop, on, order, owed, send, wait, waitFor } from '../journeys/support.ts';
import { ANA, DAY, HOUR, mail } from '../sends/shop.ts';
import { WRITE_KEY } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, button, inspectBothWidths, press, see, useConsole } from '../support/console.ts';
import { tab } from './broadcast-support.ts';

const named = (name: string, step: object) => ({ ...step, name });
const bigSpender = { person: { filter: 'FILTER totalSpent >= 100' }, steps: [send('gift')] };
const ORDERS = {
  trigger: on('purchase'),
  key: 'transaction.orderId',
  exitOn: [{ event: 'refund', sameKey: true }],
  steps: [
    named('Confirmation', owed('confirm', 'Order {{ event.transaction.orderId }}')),
    named('Wait for a review', waitFor('review', { event: 'review' }, DAY)),
    named('Big spender?', { id: 'big', branch: { cases: [bigSpender] } }),
    named('A week', wait('week', 7 * DAY)),
  ],
};

describe.skipIf(!hasChromium)(`journeys around the console (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test("a person's page tells each run, why it went as it did, and what started none", async () => {
    const { baton, journey, happen, pass, read } = await journeyShop();
    await journey(ORDERS);
    await journey({
      name: 'Gold only',
      trigger: on('purchase'),
      audience: 'gold',
      steps: [send('x')],
    });
    await happen(order(ANA, 'A-1'), order(ANA, 'A-2'));
    await pass(HOUR);
    await happen({ event: 'refund', email: ANA, transaction: { orderId: 'A-2' } });
    await pass(DAY);
    const body = JSON.stringify(order(ANA, 'A-3'));
    await baton.withKey(WRITE_KEY).fetch('/collect/json/default', { method: 'POST', body });
    await pass(0);

    const page = await open(baton, `/people/${(await baton.profile(ANA)).id}/journeys`);
    const run = (key: string) => page.locator('section', { hasText: `For ${key}` });
    for (const text of ['Sent: Order A-1', 'The time ran out', 'No case held', /^Waits until/]) {
      await see(run('A-1'), text);
    }
    await see(run('A-1'), 'Total spent is at least 100? No');
    await see(run('A-2'), "One of the journey's exit events came.");
    await see(run('A-3'), /^Not sent: Only an event that was sent with a secret key/);
    await see(page, "The person was not in the journey's audience.");
    await inspectBothWidths(page, 'person-runs', run('A-1'));

    await tab(page, 'Timeline');
    await see(page, 'Journey not started');
    await see(page, 'no secret key vouched for its trigger');
    expect(await page.getByText(/^Step (entered|left)/).count()).toBe(0);
    await page.getByText('Journey ended').click();
    await see(page, 'The run ended while it waited here.');
    await inspectBothWidths(page, 'person-run-timeline', page.getByText('Journey ended'));

    const { id, messages } = await read('id messages { experience { id } }');
    await page.goto(`/experiences/${messages[0].experience.id}/results`);
    await page.waitForURL(`**/journeys/${id}/results`);
  });

  test("history tells a journey's changes by step, and the campaigns' list ranks it", async () => {
    const { baton, journey, republish, launchStage, read } = await journeyShop();
    await launchStage([mail('offer')]);
    await journey(ORDERS);
    await baton.runJobs(HOUR);
    const [, review, branch] = ORDERS.steps;
    const confirmation = named('Confirmation', owed('confirm', 'Thank you'));
    await republish({ steps: [confirmation, review, branch, named('Ask', send('ask'))] });

    const page = await open(baton, '/history');
    const card = (text: string) => page.locator('article', { hasText: text }).first();
    const edit = card('Changed the draft of the journey Trip');
    for (const text of ['“Ask”, a message', '“A week”, a wait', '“Confirmation”: Subject']) {
      await see(edit, text);
    }
    expect(await card('Published the journey').innerText()).not.toMatch(/came with it|Subject/);
    await inspectBothWidths(page, 'history-journey', edit);

    await card('Created the journey').getByRole('link', { name: 'View as of then' }).click();
    await see(page, '– gift: a message');
    await see(page, 'A week: a wait');
    await inspectBothWidths(page, 'history-journey-as-of');
    await page.goBack();
    await press(edit, 'Revert to before this');
    await see(page, /how it was at that point.*changes only the draft until you publish/);
    await press(page, 'Revert');
    await see(page, 'Reverted.');

    const { id, messages } = await read('id messages { experience { id createdAt } }');
    await page.goto(`/history/experience/${messages[0].experience.id}`);
    await see(page, 'Thank you');
    expect(await button(page, 'Revert to this version').count()).toBe(0);

    await page.goto('/campaigns');
    await act(page, 'Trip', 'Move up');
    const first = async () => {
      const query = '{ prioritization(id: "account_priority") { entries { id } } }';
      return (await baton.graphql(query)).prioritization.entries[0].id;
    };
    await expect.poll(first).toBe(id);
    await inspectBothWidths(page, 'priorities-with-journey');
  });
});
