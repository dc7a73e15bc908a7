import { describe, expect, test } from 'vitest';
import { openNewsletter, order } from '../results/support.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { inspectBothWidths, press, see, useConsole } from '../support/console.ts';

const OFFER =
  'https://shop.example/offers/winter-tents-and-sleeping-bags?utm_source=newsletter&for=';

describe.skipIf(!hasChromium)(`a message's results (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('show each figure with its rate, and revenue follows the window', async () => {
    const readers = Array.from({ length: 10 }, (_, n) => `p${n}@example.com`);
    const { baton, send, report, settings } = await openNewsletter(readers);
    await settings({ currency: 'EUR' });
    await send(
      'news',
      `<a href="${OFFER}{{ email }}">Offer</a><a href="https://shop.example">Shop</a>`,
    );
    for (const email of readers.slice(0, 4)) await report(email, 'news', 'open');
    for (const email of readers.slice(0, 2))
      await report(email, 'news', 'click', { url: OFFER + email });
    await report(readers[0], 'news', 'click');
    await report(readers[2], 'news', 'unsubscribe');
    await report(readers[3], 'news', 'spamreport');
    await report(readers[4], 'news', 'bounce');
    await report(readers[5], 'news', 'bounce', { type: 'blocked' });
    await report(readers[6], 'news', 'open', { sg_machine_open: true });
    await baton.track(order(readers[0], { total: 1_250 }));
    await baton.clock.advance(6 * 86_400_000);
    await baton.track(order(readers[1], { total: 40 }));

    const page = await open(baton, '/experiences/news/results?period=all');
    const stat = (name: string) => page.getByRole('group', { name, exact: true });
    await see(page, 'could not deliver 1 mail');
    const shown = {
      Delivered: '8 80% of 10 sent',
      Opened: '4 50% of delivered',
      Clicked: '2 25% of delivered',
      Revenue: '€1,250.00 1 order',
      Converted: '1 10% of 10 people',
      Unsubscribed: '1 12.5% of delivered',
      Bounced: '1 10% of 10 sent',
      'Spam complaints': '1 12.5% of delivered',
    };
    for (const [name, text] of Object.entries(shown)) {
      expect((await stat(name).innerText()).replace(/\s+/g, ' ')).toBe(`${name} ${text}`);
    }
    await see(page.getByRole('row').filter({ hasText: `${OFFER}*` }), '25%');
    await inspectBothWidths(page, 'message-results');
    await inspectBothWidths(page, 'message-links', page.getByRole('heading', { name: 'By week' }));

    await page.goto('/settings');
    const days = page.getByLabel('Revenue window in days');
    await days.fill('7');
    await inspectBothWidths(page, 'revenue-window', days);
    await press(page, 'Save');
    await see(page, 'Settings saved');
    await page.goto('/experiences/news/results?period=all');
    await see(stat('Revenue'), '€1,290.00');
  });
});
