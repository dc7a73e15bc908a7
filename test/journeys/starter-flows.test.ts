import { describe, expect, test } from 'vitest';
import { upsert } from '../products/support.ts';
import { DAY, HOUR, MINUTE } from '../sends/shop.ts';
import { freshAddress, hasMailpit, mailsTo, NEEDS_MAILPIT } from '../support/providers/mailpit.ts';
import { runningStarter, subjectsTo, targetOf, wordsOf } from './starter-shop.ts';

const addresses = (count: number) => Array.from({ length: count }, () => freshAddress());
const purchase = (email: string, orderId: string, more: object = {}) => ({
  event: 'purchase',
  email,
  transaction: { orderId },
  ...more,
});

describe.skipIf(!hasMailpit)(`a starter, published as it comes (${NEEDS_MAILPIT})`, () => {
  const WELCOME = 'Welcome to Tea House';

  test('the welcome series branches on the open pixel, and ends at a purchase', async () => {
    const { happen, inBrowser, pass } = await runningStarter('welcome');
    const [reader, ignorer, buyer] = addresses(3);
    const profile = { firstName: 'Ana', consent: { email: true } };
    await inBrowser({ event: 'identify', _uid: 'browser', email: reader, profile });
    await happen({ event: 'register', email: ignorer }, { event: 'register', email: buyer });

    const [welcome] = await mailsTo(reader);
    expect(welcome.From).toEqual({ Name: 'Tea House', Address: 'shop@example.com' });
    expect(wordsOf(welcome)).toContain('Hello Ana,');
    expect(wordsOf((await mailsTo(ignorer))[0])).toContain('Hello there,');
    expect(welcome.HTML.match(/Unsubscribe/g)).toHaveLength(1);

    await pass(HOUR);
    await fetch(/http[^"]+\/links\/open\/[\w-]+/.exec(welcome.HTML)[0]);
    await happen(purchase(buyer, '1'));
    await pass(2 * DAY);
    expect(await subjectsTo(reader)).toEqual([WELCOME, 'Found something you like?']);
    expect(await subjectsTo(ignorer)).toEqual([WELCOME]);

    await pass(DAY);
    const again = 'In case you missed it: hello from Tea House';
    expect(await subjectsTo(ignorer)).toEqual([WELCOME, again]);
    expect(await subjectsTo(reader)).toHaveLength(2);
    expect(await subjectsTo(buyer)).toEqual([WELCOME]);
    expect(await targetOf(welcome, 'Have a look around')).toBe('https://tea.example/');
  });

  test('a welcome follows no import and no bare checkout, and a customer gets just one', async () => {
    const { happen, inBrowser, imported, pass, read } = await runningStarter('welcome');
    const [listed, guest, refuser, customer] = addresses(4);
    const says = (email: boolean) => ({ profile: { consent: { email } } });
    await imported({ event: 'register', email: listed, ...says(true) });
    await inBrowser({ event: 'identify', _uid: 'browser', email: guest });
    await happen(
      { event: 'view', email: listed },
      { event: 'checkout', email: guest },
      purchase(guest, '1'),
      { event: 'register', email: refuser, ...says(false) },
      purchase(customer, '2', says(true)),
    );
    await pass(3 * DAY);
    await pass(3 * DAY);

    expect((await read('counts { started }')).counts.started).toBe(1);
    expect(await subjectsTo(customer)).toEqual([WELCOME]);
  });

  test('each abandoned cart gets its reminder, and buying one leaves the others', async () => {
    const { happen, pass } = await runningStarter('abandoned_cart');
    const email = freshAddress();
    const add = (cartId: string, sku: string, quantity = 1) => ({
      event: 'cart-add',
      email,
      cart: { cartId, returnUrl: `/cart?id=${cartId}` },
      item: { sku, quantity },
    });
    await happen(add('home', 'sencha', 2), add('gift', 'pot'));
    await pass(10 * MINUTE);
    await happen(add('home', 'cup'), add('office', 'cup', 6));
    await happen(purchase(email, '1', { cart: { cartId: 'gift' } }));
    await pass(HOUR);
    expect(await mailsTo(email)).toEqual([]);

    await pass(50 * MINUTE);
    await pass(10 * MINUTE);
    const [home, office, ...more] = await mailsTo(email);
    expect(more).toEqual([]);
    expect(wordsOf(home)).toContain('Sencha × 2 €25.00 Stoneware cup €9.00 Finish');
    expect(wordsOf(office)).toContain('stopped. Stoneware cup × 6 €54.00 Finish');
    expect(home.HTML).toContain('<img src="https://tea.example/pictures/sencha.png"');
    expect(await targetOf(home, 'Finish your order')).toBe('https://tea.example/cart?id=home');
  });

  test('a shop with the tag alone, and no cart ids, gets reminders too', async () => {
    const { inBrowser, pass } = await runningStarter('abandoned_cart');
    const email = freshAddress();
    const item = { name: 'Whisk <b>', value: 18, url: '/whisk', image: '//cdn.tea.example/w.png' };
    for (const round of [1, 2]) {
      await inBrowser({ event: 'cart-add', _uid: 'browser', item });
      await inBrowser({ event: 'identify', _uid: 'browser', email });
      await pass(2 * HOUR);
      expect(await mailsTo(email)).toHaveLength(round);
      await inBrowser(purchase(email, `${round}`, { _uid: 'browser' }));
      await pass(2 * DAY);
    }

    const [, mail] = await mailsTo(email);
    expect(mail.HTML).toContain('<img src="https://cdn.tea.example/w.png"');
    expect(await targetOf(mail, 'Whisk &lt;b&gt;')).toBe('https://tea.example/whisk');
    expect(await targetOf(mail, 'Finish your order')).toBe('https://tea.example/');
  });

  test('each order is confirmed with its lines, and reviewed unless it was refunded', async () => {
    const { happen, pass } = await runningStarter('order');
    const email = freshAddress();
    await happen(purchase(email, 'A1', { item: { sku: 'sencha', value: 12.5, quantity: 2 } }));
    await pass(5_000);
    await happen(purchase(email, 'A1', { item: { sku: 'cup', value: 8 } }));
    await pass(MINUTE);
    const inYen = { orderId: 'B2', total: 9_000, currency: 'JPY' };
    await happen(
      purchase(email, 'B2', { items: [{ sku: 'pot', value: 9_000 }], transaction: inYen }),
    );
    await pass(MINUTE);
    await happen(purchase(email, 'C3', { item: { sku: 'cup' } }));
    await pass(MINUTE);

    const [first, second] = await mailsTo(email);
    expect(wordsOf(first)).toContain('A1. Sencha × 2 €25.00 Stoneware cup €8.00 Total €33.00');
    expect(wordsOf(second)).toContain('B2. Iron teapot ¥9,000 Total ¥9,000');
    expect(first.HTML).not.toContain('Unsubscribe');

    await pass(3 * DAY);
    await happen(
      { event: 'refund', email, transaction: { orderId: 'B2' } },
      purchase(email, 'C3', { transaction: { orderId: 'C3', cancelled: true } }),
    );
    await pass(3 * DAY);
    expect(await mailsTo(email)).toHaveLength(3);
    await pass(DAY);
    expect(await subjectsTo(email)).toEqual([
      'We have your order A1',
      'We have your order B2',
      'We have your order C3',
      'How was your order A1?',
    ]);
    const review = (await mailsTo(email)).at(-1);
    expect(wordsOf(review)).toContain('Sencha × 2 Review Stoneware cup Review');
    expect(await targetOf(review, 'Write a review')).toBe('https://tea.example/products/sencha');
  });

  test('someone who opted out gets the confirmation alone, also of an order with no id', async () => {
    const { happen, pass } = await runningStarter('order');
    const email = freshAddress();
    await happen({ event: 'purchase', email, profile: { consent: { email: false } } });
    await pass(MINUTE);
    await pass(7 * DAY);
    expect(await subjectsTo(email)).toEqual(['We have your order']);
    expect(wordsOf((await mailsTo(email))[0])).not.toContain('Total');
  });

  test('the win-back writes when an order is overdue, and measures its lift', async () => {
    const { happen, imported, pass, passTo, read } = await runningStarter('win_back');
    const people = addresses(120);
    // Thirty days apart, so the next is due on 12 March.
    const dates = ['2027-01-11T08:00:00Z', '2027-02-10T08:00:00Z'];
    await imported(
      ...people.flatMap((email) =>
        dates.map((timestamp) => purchase(email, timestamp, { timestamp })),
      ),
    );
    await passTo('2027-03-12T07:59:00Z');
    expect((await read('counts { started }')).counts.started).toBe(0);
    await passTo('2027-03-12T08:01:00Z');
    await passTo('2027-03-12T10:00:00Z');

    const got = await Promise.all(people.map(subjectsTo));
    const served = people.filter((_, index) => got[index].length > 0);
    const heldOut = people.filter((email) => !served.includes(email));
    expect(new Set(got.flat())).toEqual(new Set(['Time for another order?']));
    // The draw differs from one store to the next. Either bound fails under once in 100,000 times.
    expect(heldOut.length).toBeGreaterThan(0);
    expect(heldOut.length).toBeLessThan(35);

    await pass(DAY);
    await happen(...[...served.slice(0, 20), heldOut[0]].map((email) => purchase(email, 'back')));
    await pass(6 * DAY);
    expect(await subjectsTo(served[0])).toHaveLength(1);
    expect((await subjectsTo(served[20])).at(-1)).toBe('We miss you at Tea House');
    expect(await subjectsTo(heldOut.at(-1))).toEqual([]);

    // The last mail ends the run, and the order that it brings about still counts.
    await pass(DAY);
    await happen(purchase(served[20], 'back'));
    const { lift } = await read(
      'lift { served { people converted } holdout { people converted } }',
    );
    expect(lift).toEqual({
      served: { people: served.length, converted: 21 },
      holdout: { people: heldOut.length, converted: 1 },
    });
  });

  test("a birthday mail comes each year in the person's morning, also for 29 February", async () => {
    const { happen, passTo } = await runningStarter('birthday');
    const [tokyo, leapling] = addresses(2);
    await happen(
      {
        event: 'identify',
        email: tokyo,
        timezone: 'Asia/Tokyo',
        profile: { firstName: 'Yui', birthDate: '--03-04' },
      },
      {
        event: 'identify',
        email: leapling,
        timezone: 'America/Denver',
        profile: { birthDate: '1996-02-29' },
      },
    );

    for (const [email, due, subject] of [
      [tokyo, '2027-03-04T00:00:00Z', 'Happy birthday, Yui!'],
      [leapling, '2028-02-29T16:00:00Z', 'Happy birthday!'],
      [tokyo, '2028-03-04T00:00:00Z', 'Happy birthday, Yui!'],
      [leapling, '2029-02-28T16:00:00Z', 'Happy birthday!'],
    ]) {
      const before = await subjectsTo(email);
      await passTo(new Date(Date.parse(due) - MINUTE).toISOString());
      expect(await subjectsTo(email), due).toEqual(before);
      await passTo(due);
      expect(await subjectsTo(email), due).toEqual([...before, subject]);
    }
  });

  test('the reminder before a subscription ends follows a changed end date', async () => {
    const { happen, passTo } = await runningStarter('subscription_ending');
    const email = freshAddress();
    const endsOn = (endDate: string) =>
      happen({ event: 'identify', email, subscription: { endDate } });
    await endsOn('2027-03-20');
    await passTo('2027-03-10T12:00:00Z');
    await endsOn('2027-04-02');
    await passTo('2027-03-13T09:00:00Z');
    await passTo('2027-03-26T08:59:00Z');
    expect(await subjectsTo(email)).toEqual([]);

    await passTo('2027-03-26T09:00:00Z');
    await endsOn('2027-05-02');
    await passTo('2027-04-25T09:00:00Z');
    expect(await subjectsTo(email)).toEqual([
      'Your subscription ends on April 2',
      'Your subscription ends on May 2',
    ]);
  });

  test.each([
    ['back_in_stock', { inStock: false }, { inStock: true }, 'is back in stock', '€64.00'],
    ['price_drop', { price: 64 }, { price: 49 }, 'is now €49.00', 'was €64.00, and is now €49.00'],
  ])('%s shows the product, in a preview too', async (starter, before, after, subject, words) => {
    const { baton, happen, pass } = await runningStarter(starter);
    const email = freshAddress();
    const { previewJourneyStep } = await baton.graphql(
      `{ previewJourneyStep(journey: "${starter}", step: "news") { subject } }`,
    );
    expect(previewJourneyStep.subject).toMatch(/^Stoneware cup is/);

    await upsert(baton, { sku: 'pot', ...before });
    await happen({ event: 'view', email, item: { sku: 'pot' } });
    await upsert(baton, { sku: 'pot', ...after });
    await pass(HOUR);
    const [mail] = await mailsTo(email);
    expect(mail.Subject).toBe(`Iron teapot ${subject}`);
    expect(wordsOf(mail)).toContain(words);
    expect(await targetOf(mail, 'Take a look')).toBe('https://tea.example/products/pot');
  });

  test("a shop's name stays text, wherever it lands", async () => {
    const shopName = "Tom's <Tea> & {{ email }} {% if";
    const answers = { shopName, shopUrl: "tea.example/shop?a=1&b={{'", from: 'tom@tea.example' };
    const { happen } = await runningStarter('welcome', answers);
    const email = freshAddress();
    await happen({ event: 'register', email });

    const [mail] = await mailsTo(email);
    expect(mail.Subject).toBe(`Welcome to ${shopName}`);
    expect(mail.From).toEqual({ Name: shopName, Address: 'tom@tea.example' });
    expect(wordsOf(mail)).toContain(shopName);
    expect(await targetOf(mail, 'Have a look around')).toBe(
      'https://tea.example/shop?a=1&b=%7B%7B%27',
    );
  });
});
