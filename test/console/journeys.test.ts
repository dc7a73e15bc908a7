import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { ANA, BEN, DAY, HOUR, plan } from '../sends/shop.ts';
import { hasChromium, NEEDS_CHROMIUM, PHONE } from '../support/browser.ts';
import {
  act,
  button,
  choose,
  inspect,
  inspectBothWidths,
  inspectOnPhone,
  pickField,
  press,
  see,
  useConsole,
} from '../support/console.ts';
import { group, save, seeCount, tab } from './broadcast-support.ts';
import {
  AFTER_ORDER,
  addStep,
  card,
  cardTitles,
  mailStep,
  openJourneys,
  order,
  panel,
  publish,
} from './journeys-support.ts';
import { personalize, writeHtml } from './mail-support.ts';

const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });

const focused = (page: Page) =>
  page.evaluate(() => {
    const element = document.activeElement as HTMLInputElement;
    return (
      element.ariaLabel ??
      element.labels?.[0]?.textContent ??
      (element.querySelector('.mantine-Text-root') ?? element).textContent
    );
  });

const seeFocus = (page: Page, name: string) => expect.poll(() => focused(page)).toBe(name);

async function pressUntil(page: Page, key: string, name: string): Promise<void> {
  for (let count = 0; count < 40 && (await focused(page)) !== name; count++) {
    await page.keyboard.press(key);
  }
  expect(await focused(page)).toBe(name);
}

describe.skipIf(!hasChromium)(`journeys (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a cart reminder is drawn with the mouse, published, and reminds of the cart that was left', async () => {
    const { baton, sendgrid, saved, subjectsTo } = await openJourneys();
    const page = await open(baton, '/journeys');
    await page.getByRole('link', { name: 'New journey' }).click();
    await field(page, 'Name').fill('Cart reminder');
    await choose(page, 'When someone', 'Adds to a cart');
    await press(page, 'Create journey');

    await card(page, 'Trigger').click();
    await press(page, 'Add a reason to leave');
    await choose(page, 'When the person', 'Places an order');
    await see(card(page, 'Trigger'), 'Exit: places an order for the same cart');
    await inspect(page, 'journeys-trigger');
    await addStep(page, 'after the trigger', 'Wait');
    await field(page, 'Length of the wait').fill('4');
    await choose(page, 'Unit of time', 'hours');
    await addStep(page, 'after Wait', 'Email');
    await save(page, 'Save draft');

    await see(card(page, 'Email 1'), 'Needs fixing');
    await press(page, 'Close the panel');
    await press(page, 'Publish');
    await see(page.getByRole('dialog'), '"Email 1" cannot be sent. It has no subject.');
    expect(await button(page.getByRole('dialog'), 'Publish').isDisabled()).toBe(true);
    await inspect(page, 'journeys-publish');
    await page.getByRole('link', { name: 'Show me' }).click();

    await field(page, 'Subject').fill('Still want ');
    await personalize(page, 'Subject', 'Items in the cart');
    await writeHtml(page, 'Your cart is waiting.');
    await field(page, 'From address').fill('shop@example.com');
    await inspectBothWidths(page, 'journeys-message', panel(page));

    const add = (cartId: string, name: string) => ({
      event: 'cart-add',
      email: ANA,
      cart: { cartId },
      item: { itemId: name, name, value: 20 },
    });
    await baton.track(add('old', 'Lamp'));
    await press(page, 'Save and preview');
    await choose(page, 'Preview as', ANA);
    await see(page.getByRole('dialog'), 'Still want Lamp');
    await press(page, 'Send a test');
    await field(page, 'Send it to').fill('me@example.com');
    await press(page, 'Send');
    await see(page, 'Test sent');
    expect(subjectsTo('me@example.com')).toEqual([expect.stringContaining('Still want Lamp')]);
    await page.getByRole('dialog').getByRole('button', { name: 'Close' }).click();
    await publish(page);
    expect(await saved('cart_reminder')).toMatchObject({
      status: 'LIVE',
      key: 'cart.cartId',
      exitOn: [{ event: 'purchase', sameKey: true }],
      steps: [{ wait: { seconds: 4 * 3600 } }, { name: 'Email 1' }],
    });

    await baton.track(add('a', 'Tent'), add('b', 'Stove'));
    await baton.runJobs();
    await see(card(page, 'Wait'), '2 waiting');
    await card(page, 'Wait').click();
    await see(group(page, 'Waiting here'), ANA);
    await inspect(page, 'journeys-waiting');
    await baton.track(order('Ana', '1001', 20, { cart: { cartId: 'b' } }));
    await baton.runJobs(4 * HOUR);
    expect(subjectsTo(ANA)).toEqual(['Still want Tent']);
    expect(sendgrid.mails).toHaveLength(2);

    await tab(page, 'People');
    await seeCount(page, 'Left early', 1);
    await inspect(page, 'journeys-people');
    await inspectOnPhone(page, 'journeys-people');
    await button(page.getByRole('row', { name: /Finished/ }), 'Path and why').click();
    await see(page.getByRole('dialog'), 'Sent: Still want Tent');
    await page.keyboard.press('Escape');
    await tab(page, 'Results');
    await seeCount(page, 'Delivered', 1);
    await inspect(page, 'journeys-results');
    await tab(page, 'Messages');
    await see(page.getByRole('row', { name: /Still want Tent/ }), 'Email 1');
  });

  test('steps are added, moved, deleted and brought back by keyboard alone', async () => {
    const { baton, create, saved } = await openJourneys();
    const page = await open(
      baton,
      await create({ ...AFTER_ORDER, steps: [mailStep('a', 'Thanks', 'Thanks')] }),
    );
    const keys = (...names: string[]) =>
      names.reduce((last, key) => last.then(() => page.keyboard.press(key)), Promise.resolve());
    await card(page, 'Trigger').waitFor();

    await pressUntil(page, 'Tab', 'Add a step after Thanks');
    await keys('Enter');
    await page.getByRole('menu').waitFor();
    await keys('Escape');
    await seeFocus(page, 'Add a step after Thanks');
    await page.getByRole('menu').waitFor({ state: 'hidden' });
    await keys('Enter');
    await page.getByRole('menu').waitFor();
    await pressUntil(page, 'ArrowDown', 'Wait');
    await keys('Enter');
    await seeFocus(page, 'Settings of Wait');
    await pressUntil(page, 'Tab', 'Length of the wait');
    await page.keyboard.type('12');
    await keys('Escape');
    await seeFocus(page, 'Wait');
    await see(card(page, 'Wait'), '12 days');

    await keys('Alt+ArrowUp');
    await expect.poll(() => cardTitles(page)).toEqual(['Trigger', 'Wait', 'Thanks']);
    await seeFocus(page, 'Wait');
    await keys('ArrowDown', 'Delete');
    await expect.poll(() => cardTitles(page)).toEqual(['Trigger', 'Wait']);
    await seeFocus(page, 'Wait');
    await keys('Control+z', 'Control+z', 'Control+z');
    await see(card(page, 'Wait'), '1 day');
    expect(await cardTitles(page)).toEqual(['Trigger', 'Thanks', 'Wait']);
    await keys('Control+Shift+z', 'Control+Shift+z', 'Control+s');
    await see(page, 'This is a draft.');
    expect((await saved()).steps).toMatchObject([{ wait: { seconds: 12 * 86_400 } }, { id: 'a' }]);

    await keys('Control+z');
    await expect.poll(() => cardTitles(page)).toEqual(['Trigger', 'Thanks', 'Wait']);
    await keys('Control+Shift+z');
    await see(page, 'This is a draft.');

    await pressUntil(page, 'Shift+Tab', 'Publish');
    await keys('Enter');
    await page.getByRole('dialog').waitFor();
    await seeFocus(page, 'Close');
    await pressUntil(page, 'Tab', 'Publish');
    await keys('Enter');
    await see(page, 'Published. It is live.');
  });

  test('forks are set up in words, and what cannot be saved is shown at its step', async () => {
    const { baton, create, saved } = await openJourneys();
    await baton.track(order('Ana', '1', 150));
    const page = await open(
      baton,
      await create({ ...AFTER_ORDER, steps: [mailStep('a', 'Thanks', 'Thanks')] }),
    );

    await addStep(page, 'after Thanks', 'Wait for an event');
    await choose(page, 'Wait until the person', 'Opens a message');
    await see(card(page, 'Wait for an event'), 'Opens “Thanks”, within 2 days');
    await addStep(page, 'under It happens', 'Update the person');
    await press(page, 'Add a field');
    await page.getByRole('combobox', { name: 'Field', exact: true }).fill('tier');
    await field(page, 'Value').fill('{{ oops');
    await addStep(page, 'under Time runs out', 'Branch');
    await press(page, 'Close the panel');
    await press(page, 'Save draft');
    await see(panel(page), 'Give path 1 a rule.');

    await press(page, 'Add a rule about the person');
    await pickField(page, 'Total spent');
    await page.getByRole('dialog').getByLabel('Value', { exact: true }).fill('100');
    await press(page, 'Add rule');
    await see(panel(page), 'Today this is true of 1 person.');
    await press(page, 'Add a condition on the trigger');
    await choose(page, 'Detail of the event', 'Transaction total$');
    await choose(page, 'Comparison', 'is over');
    await field(page, 'Value').fill('50');
    await inspect(page, 'journeys-branch');
    await press(page, 'Save draft');
    await page.getByRole('region', { name: 'Settings of Update the person' }).waitFor();
    page.logged.length = 0;
    await field(page, 'Value').fill('reader');

    await addStep(page, 'after Thanks', 'Random split');
    await press(page, 'Add a path');
    await act(page, 'Thanks', 'Duplicate');
    await save(page, 'Save draft');
    expect((await saved()).steps).toMatchObject([
      { id: 'a' },
      { name: 'Thanks (copy)', send: { vehicle: { detail: { subject: 'Thanks' } } } },
      { split: [{ percent: 33.33 }, { percent: 33.33 }, { percent: 33.33 }] },
      {
        waitFor: {
          match: { event: 'open', step: 'a' },
          // biome-ignore lint/suspicious/noThenProperty: the API's name for the path.
          then: [{ update: { tier: 'reader' } }],
          otherwise: [
            {
              branch: {
                cases: [
                  {
                    event: 'FILTER transaction.total > 50',
                    person: { ruleSets: [{ rules: [{ field: 'totalSpent' }] }] },
                  },
                ],
              },
            },
          ],
        },
      },
    ]);
    await see(card(page, 'Branch'), 'Have a look');
  });

  test("someone else's edit is merged in, and an earlier draft can be seen and brought back", async () => {
    const { baton, create, update, saved } = await openJourneys();
    const page = await open(baton, await create(AFTER_ORDER));
    await publish(page);
    const before = await saved();

    await card(page, 'Thanks').click();
    await field(page, 'Subject').fill('Mine');
    await baton.clock.advance(HOUR);
    await update({ steps: [...AFTER_ORDER.steps, mailStep('theirs', 'Theirs', 'Theirs')] });
    await see(page, 'This was changed while you had it open');
    await press(page, 'Undo');
    await see(card(page, 'Thanks'), 'Thanks for order');
    await press(page, 'Redo');
    await tab(page, 'History');
    await press(page, 'Keep editing');
    await save(page, 'Save draft');
    await see(page, 'This draft differs from what is live');
    await see(card(page, 'Thanks'), 'Changed');
    const { steps } = await saved();
    expect(steps[0].send.vehicle.detail.subject).toBe('Mine');
    expect(steps.slice(1)).toEqual([
      ...before.steps.slice(1),
      expect.objectContaining({ id: 'theirs' }),
    ]);

    await field(page, 'Subject').fill('Mine again');
    await update({ steps: steps.with(0, mailStep('thanks', 'Thanks', 'Not mine')) });
    await press(page, 'Keep my changes');
    await save(page, 'Save draft');
    expect((await saved()).steps[0].send.vehicle.detail.subject).toBe('Mine again');

    await tab(page, 'History');
    await page.getByRole('link', { name: 'View as of then' }).last().click();
    await see(card(page, 'Thanks'), 'Thanks for order');
    await inspect(page, 'journeys-as-of');
    await press(page, 'Revert to this');
    await press(page, 'Revert');
    await see(page, 'This is what is published, as version 1.');

    await press(page, 'Pause');
    await press(page, 'Resume');
    await button(page, 'Pause').waitFor();
    await act(page, 'After an order', 'Stop');
    await press(page, 'Stop the journey');
    await see(page, 'It is stopped.');
    await page.getByRole('link', { name: 'Journeys' }).first().click();
    await see(page, 'When someone places an order');
    await act(page, 'After an order', 'Delete');
    await press(page, 'Delete');
    await press(page, 'Show 1 deleted journey');
    await press(page, 'Restore');
    await see(page.getByRole('table', { name: 'Journeys', exact: true }), 'Stopped');
    await inspect(page, 'journeys-list');
  });

  test('a publish that would mail many of an audience asks first', async () => {
    const { baton, create, saved, recipients } = await openJourneys({
      env: { BATON_LIMIT_UNCONFIRMED_SENDS: '1' },
    });
    await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
    const steps = [mailStep('a', 'Hello', 'Hello')];
    const page = await open(
      baton,
      await create({
        name: 'Gold',
        trigger: { date: { field: 'birthDate', offsetDays: -3, yearly: true } },
        steps,
      }),
    );
    await see(card(page, 'Trigger'), '3 days before their birth date each year, at 09:00');
    await card(page, 'Trigger').click();
    await panel(page).getByText('An audience').click();
    await choose(page, 'When someone enters', 'gold');
    await page.getByLabel(/^Also start for those/).check();
    await save(page, 'Save draft');

    await press(page, 'Publish');
    await button(page.getByRole('dialog'), 'Publish').click();
    await see(page, 'Send up to 2 messages?');
    expect((await saved()).status).toBe('DRAFT');
    await press(page, 'Send them');
    await see(page, 'Published. It is live.');
    await baton.runJobs();
    expect(recipients()).toEqual([ANA, BEN]);
  });

  test('a rehearsal shows paths, messages and samples, and a viewer can only look', async () => {
    const { baton, create, update, sendgrid } = await openJourneys();
    const daysAgo = (days: number) => ({
      timestamp: new Date(baton.clock.now() - days * DAY).toISOString(),
    });
    const refuses = { profile: { firstName: 'Cy', consent: { email: false } } };
    await baton.track(
      order('Ana', '1001', 150, daysAgo(20)),
      order('Ben', '1002', 30, daysAgo(12)),
      order('Cy', '1003', 30, { ...daysAgo(5), ...refuses }),
      order('Ana', '1004', 200, daysAgo(1)),
    );
    const path = await create(AFTER_ORDER);
    const page = await open(baton, `${path}/rehearsal`);
    await see(page, 'It invents no opens or clicks');
    await press(page, 'Rehearse');

    await seeCount(page, 'Runs started', 4);
    await see(card(page, 'Thanks'), '3 sent');
    await see(page, '2 · 66.7%');
    await see(page, '5 messages would have left');
    await see(page.getByRole('table', { name: 'Stopped or held back' }), 'No consent');
    await inspectBothWidths(page, 'journeys-rehearsal', card(page, 'Trigger'));
    await choose(page, 'Sample person', 'Ben');
    await see(page, /^Thanks for order 1002$/);
    await see(page.frameLocator('iframe').locator('body'), 'Hello Ben');
    await page
      .getByRole('heading', { name: 'Stopped or held back' })
      .evaluate((each) => each.scrollIntoView());
    await inspect(page, 'journeys-samples');
    expect(sendgrid.mails).toEqual([]);
    await update({ holdoutPercent: 10 });
    await see(page, 'The draft has changed since this rehearsal');

    const viewer = await open(await baton.as('VIEWER'), path);
    await card(viewer, 'Trigger').waitFor();
    await inspectBothWidths(viewer, 'journeys-viewer');
    await card(viewer, 'Thanks').click();
    expect(await field(viewer, 'Subject').isDisabled()).toBe(true);
    await card(viewer, 'Thanks').press('Delete');
    expect(await cardTitles(viewer)).toContain('Thanks');
    expect(
      await viewer.getByRole('button', { name: /^(Add a|Publish|Save|Undo|Actions)/ }).count(),
    ).toBe(0);
  });

  test('an update step opts a person out', async () => {
    const { baton, create } = await openJourneys();
    const page = await open(baton, await create({ ...AFTER_ORDER, steps: [] }));
    await addStep(page, 'after the trigger', 'Update the person');
    await panel(page).getByRole('checkbox', { name: 'Email' }).check();
    await see(card(page, 'Update the person'), 'Opts out of email');
    await inspectBothWidths(page, 'journeys-opt-out', panel(page));
    await save(page, 'Save draft');
    await publish(page);

    await baton.track(order('Ana', '1', 10));
    await baton.runJobs();
    expect((await baton.profile(ANA)).fields['consent.email']).toBe(false);
  });

  test("a swipe up a rehearsal's canvas scrolls the page, and one across moves the drawing", async () => {
    const { baton, create } = await openJourneys();
    await baton.track(order('Ana', '1', 10));
    const page = await open(baton, `${await create(AFTER_ORDER)}/rehearsal`, PHONE);
    await press(page, 'Rehearse');
    await card(page, 'Trigger').evaluate((each) => each.scrollIntoView());
    const device = await page.context().newCDPSession(page);
    async function swipe(across: number, down: number): Promise<void> {
      for (let step = 0; step <= 10; step++) {
        await device.send('Input.dispatchTouchEvent', {
          type: step === 0 ? 'touchStart' : 'touchMove',
          touchPoints: [{ x: 200 + (across * step) / 10, y: 450 + (down * step) / 10 }],
        });
      }
      await device.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    }
    const scrolled = () => page.evaluate(() => window.scrollY);
    const view = () => page.locator('.react-flow__viewport').getAttribute('style');
    const [top, first] = [await scrolled(), await view()];

    await swipe(-120, 0);
    await expect.poll(view).not.toBe(first);
    expect(await scrolled()).toBe(top);
    const moved = await view();
    await swipe(0, -200);
    await expect.poll(scrolled).toBeGreaterThan(top + 100);
    expect(await view()).toBe(moved);
  });
});
