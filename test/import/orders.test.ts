import { describe, expect, test } from 'vitest';
import { fieldsOf } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import { imported, importFile, runImportOf } from './support.ts';

const ANA = 'ana@example.com';
const PURCHASE = ['--event', 'purchase'];
const lines = (...rows: string[]) => rows.join('\n').replaceAll('@@', ANA);

async function moneyOf(baton) {
  const { purchaseCount = 0, totalSpent = 0, totalRefunded = 0 } = await fieldsOf(baton, ANA);
  return [purchaseCount, totalSpent, totalRefunded];
}

describe('orders, gross and refunds', () => {
  // biome-ignore format: one file a line reads as a table
  test.each([
    ['a price that is missing beside a total', [3, 56, 0], 'Order ID,Email,Price,Total', '1,@@,#DIV/0!,20', '2,@@,n/a,18', '3,@@,9,18'],
    ['a credit note', [1, 40, 16], 'InvoiceNo,StockCode,Quantity,UnitPrice,Email', '1,MUG,10,4.00,@@', 'C2,MUG,-4,4.00,@@'],
    ['a credit note of two lines', [1, 40, 11], 'Invoice,SKU,Qty,Price,Email', '1,A,10,4,@@', 'C2,A,-2,4,@@', 'C2,B,-1,3,@@'],
    ['a negative total on each line', [1, 40, 9], 'Order,SKU,Total,Email', '1,A,40,@@', '2,A,-9,@@', '2,B,-9,@@'],
    ['a negative total with no id', [1, 40, 5], 'Email,Amount', '@@,40', '@@,(5.00)'],
    ['a negative quantity with a total', [1, 40, 8], 'Email,Qty,Total', '@@,5,40', '@@,-1,8'],
    ['a discount line', [1, 35, 0], 'Order,Item,Price,Email', '1,Mug,40,@@', '1,Coupon,-5,@@'],
    ['a refunded status', [2, 50, 30], 'Order,Email,Total,Status', '1,@@,20,wc-completed', '2,@@,30,wc-refunded'],
    ['a refunded order of priced lines', [1, 12, 12], 'Order,Email,SKU,Price,Status', '1,@@,A,5,Refunded', '1,@@,B,7,Refunded'],
    ['a refund column', [2, 50, 4], 'Email,Total,Refund Amount', '@@,20,0', '@@,30,4'],
    ['a column of refunds by that name alone', [3, 57, 4.5], 'Email,Total,Refunded', '@@,20,0', '@@,7,0', '@@,30,4.50'],
    ['a yes for refunded', [2, 50, 30], 'Order,Email,Total,Refunded?', '1,@@,20,0', '2,@@,30,1'],
    ['a date of refund', [2, 50, 30], 'Order,Email,Total,Refunded at', '1,@@,20,', '2,@@,30,2025-03-14'],
    ['a no for paid', [1, 20, 0], 'Order,Email,Total,Paid', '1,@@,20,yes', '2,@@,30,no'],
    ['refunds as a type of row', [1, 40, 15], 'Order,Email,Type,Amount', '1,@@,Sale,40', '2,@@,Refund,10', '3,@@,Refund,-5'],
    ['a priced return as a type of row', [1, 40, 8], 'Order,Email,Type,Qty,Price', '1,@@,Sale,10,4', '2,@@,Return,2,4'],
    ["Square's kinds of row", [1, 43, 10], 'Date,Total Collected,Transaction ID,Event Type,Email', '2025-03-01,$43.00,T1,Payment,@@', '2025-03-02,-$10.00,T1,Refund,@@'],
    ["PrestaShop's statuses", [1, 5, 0], 'Email,Total,Status', '@@,5,Payment accepted', '@@,7,Payment error', '@@,9,Awaiting bank wire payment'],
    ["BigCommerce's totals and currencies", [2, 12, 0], 'Order ID,Email,Order Total (ex tax),Order Total (inc tax),Order Currency Code', '1,@@,10,12,EUR', '2,@@,500,600,JPY'],
    ['a dispute lost at Stripe', [2, 50, 30], 'id,Created (UTC),Amount,Amount Refunded,Customer Email,Disputed Amount,Dispute Status', 'a,2025-03-01,20,0,@@,20,won', 'b,2025-03-02,30,0,@@,30,lost'],
    ['a type that is about something else', [2, 50, 0], 'Order,Email,Type,Amount', '1,@@,Online,40', '2,@@,Shop,10'],
    ['German names', [1, 40, 0], 'Bestellnummer;E-Mail;Gesamtbetrag;Zahlungsstatus', '1;@@;40,00;bezahlt', '2;@@;60,00;storniert'],
    ['unpaid and cancelled orders', [1, 5, 0], 'Order,Email,SKU,Total,Status', '1,@@,A,5,Paid', '2,@@,A,7,Pending payment', '2,,B,,', '3,@@,A,9,Void'],
    ['a failed attempt, then a paid one', [1, 5, 0], 'Order,Email,Total,Status', '1,@@,5,failed', '1,@@,5,paid'],
  ])('with %s', async (_case, expected, ...rows) => {
    const baton = await startBaton();
    await importFile(baton, lines(...rows), ...PURCHASE);
    expect(await moneyOf(baton)).toEqual(expected);
  });

  test("Stripe's payments need no flag, and are in UTC whatever the account's zone", async () => {
    const baton = await startBaton();
    await baton.graphql(
      'mutation { updateSettings(input: { timeZone: "Asia/Tokyo" }) { timeZone } }',
    );
    const file = lines(
      'id,Created date (UTC),Amount,Amount Refunded,Currency,Status,Customer ID,Customer Email',
      'ch_a,2025-05-01 08:00:00,25.00,0.00,usd,Paid,cus_1,@@',
      'ch_b,2025-06-01 08:00:00,70.00,70.00,usd,Refunded,cus_1,@@',
      'ch_c,2025-07-01 08:00:00,10.00,0.00,usd,requires_payment_method,cus_1,@@',
    );

    expect(await importFile(baton, file, '--dry-run')).toContain(
      '2 orders worth 95.00 USD.\n  1 refund worth 70.00 USD.',
    );
    await importFile(baton, file);
    expect(await moneyOf(baton)).toEqual([2, 95, 70]);
    expect((await fieldsOf(baton, ANA)).lastPurchase).toBe('2025-06-01T08:00:00.000Z');
  });

  test("PayPal's activity needs no flag, and only customers' money counts, once", async () => {
    const baton = await startBaton();
    const file = (status: string, ...more: string[]) =>
      lines(
        'Date,Time,TimeZone,Type,Status,Currency,Gross,From Email Address,To Email Address,Transaction ID,Reference Txn ID',
        `03/25/2025,22:00:00,PDT,Express Checkout Payment,${status},USD,100.00,@@,shop@example.com,T1,`,
        '03/25/2025,22:00:00,PDT,Shopping Cart Item,Completed,USD,100.00,@@,shop@example.com,T1,',
        '03/26/2025,09:00:00,PDT,Website Payment,Pending,USD,7.00,@@,shop@example.com,T2,',
        '03/26/2025,10:00:00,PDT,General Payment,Completed,USD,-9.00,shop@example.com,host@example.com,T3,',
        '03/26/2025,11:00:00,PDT,Payment Refund,Completed,USD,9.00,host@example.com,shop@example.com,T4,T3',
        '03/26/2025,12:00:00,PDT,General Withdrawal,Completed,USD,-50.00,shop@example.com,,T5,',
        ...more,
      );
    const refund = (day: number, amount: number) =>
      `03/${day}/2025,10:00:00,PDT,Payment Refund,Completed,USD,-${amount},shop@example.com,@@,R${day},T1`;

    await importFile(baton, file('Partially Refunded', refund(27, 30)));
    expect(await moneyOf(baton)).toEqual([1, 100, 30]);
    await importFile(baton, file('Refunded', refund(27, 30), refund(28, 70)));
    expect(await moneyOf(baton)).toEqual([1, 100, 100]);
    expect((await fieldsOf(baton, ANA)).lastPurchase).toBe('2025-03-26T05:00:00.000Z');
    expect(await baton.size('all')).toBe(1);
  });

  test('a Shopify order takes the total of each later export', async () => {
    const baton = await startBaton();
    const header =
      'Name,Email,Financial Status,Total,Created at,Lineitem quantity,Lineitem name,Lineitem price';

    for (const total of [100, 60, 150]) {
      const row = `#1001,@@,paid,${total},2025-03-14 10:00:00 -0400,1,Tent,100`;
      expect(await importFile(baton, lines(header, row))).toContain('Shopify');
      expect(await moneyOf(baton)).toEqual([1, total, 0]);
    }
  });

  test('an unknown status is a question', async () => {
    const baton = await startBaton();
    const file = lines('Order,Email,Total,Status', '1,@@,5,Packed', '2,@@,7,Quote');

    expect((await runImportOf(baton, file, ...PURCHASE)).said).toContain(
      '"Packed", "Quote"? List them as in --unpaid',
    );
    await importFile(baton, file, ...PURCHASE, '--unpaid', 'Status=Quote');
    expect(await moneyOf(baton)).toEqual([1, 5, 0]);
  });

  test("a Name beside a SKU is the product's", async () => {
    const baton = await startBaton();
    await importFile(baton, lines('Email,SKU,Name,Price', '@@,MUG,Blue mug,4'), ...PURCHASE);

    const fields = await fieldsOf(baton, ANA);
    expect([fields.name, fields['item.name']]).toEqual([undefined, 'Blue mug']);
  });
});

describe('importing again counts nothing twice', () => {
  const DATED = ['Email,Date,Total,Note', '@@,2025-03-01,10,', '@@,2025-03-02,20,gift'];
  const UNDATED = ['Email,Total', '@@,10', '@@,20'];

  // biome-ignore format: one case a line reads as a table
  test.each([
    ['an edited note', DATED, DATED.with(2, '@@,2025-03-02,20,wrapped'), [], 30, 50],
    ['an edited amount', DATED, DATED.with(2, '@@,2025-03-02,25,gift'), [], 30, 55],
    ['another mapping', DATED, DATED, ['--map', 'Note=skip'], 30, 50],
    ['an undated row added', UNDATED, [...UNDATED, '@@,10'], [], 40, 70],
    ['times added', UNDATED, DATED, [], 30, 60],
  ])('rows with no id and %s are asked about', async (_case, first, second, flags, kept, added) => {
    for (const [answer, spent] of Object.entries({ keep: kept, add: added })) {
      const baton = await startBaton();
      await importFile(baton, lines(...first), ...PURCHASE);
      const again = [lines(...second), ...PURCHASE, ...flags] as const;

      expect(await runImportOf(baton, ...again)).toEqual({ code: 1, said: expect.stringContaining('--overlap keep') });
      expect((await fieldsOf(baton, ANA)).totalSpent).toBe(30);
      await importFile(baton, ...again, '--overlap', answer);
      expect((await fieldsOf(baton, ANA)).totalSpent).toBe(spent);
    }
  });

  test('a key that may not read is told only of the rows that it imported', async () => {
    const baton = await startBaton();
    const ingest = await baton.as('INGEST');
    const order = (day: number, total: number) => ({
      event: 'purchase',
      email: ANA,
      timestamp: `2025-03-0${day}`,
      transaction: { total },
    });
    await imported(baton, order(1, 10));
    await imported(ingest, order(2, 20));

    const countsFor = async (client) => {
      const query = 'query ($events: [JSON!]!) { earlierRows(events: $events) { id } }';
      const { earlierRows } = await client.graphql(query, { events: [order(1, 11), order(2, 21)] });
      return earlierRows.map((rows) => rows.length);
    };
    expect(await countsFor(baton)).toEqual([1, 1]);
    expect(await countsFor(ingest)).toEqual([0, 1]);
  });

  test('a longer export adds its new rows unasked, even one of the same day', async () => {
    const baton = await startBaton();
    await importFile(baton, lines(...DATED), ...PURCHASE);
    await importFile(baton, lines(DATED[0], '@@,2025-03-02,5,', ...DATED.slice(1)), ...PURCHASE);
    expect(await moneyOf(baton)).toEqual([3, 35, 0]);
  });

  test('a row that is left out as imported before still opts out', async () => {
    const baton = await startBaton();
    const file = (answer: string) =>
      lines('Email,Date,Total,Unsubscribed', `@@,2025-03-01,10,${answer}`);
    await importFile(baton, file('no'), ...PURCHASE);
    await importFile(baton, file('yes'), ...PURCHASE, '--overlap', 'keep');

    expect(await fieldsOf(baton, ANA)).toMatchObject({ totalSpent: 10, 'consent.email': false });
  });

  test('the lines of numbered orders and credit notes are known again', async () => {
    const baton = await startBaton();
    const file = (note: string, quantity: number) =>
      lines(
        'Order,Email,Date,SKU,Qty,Price,Note',
        `1,@@,2025-03-01,A,1,10,${note}`,
        `1,@@,2025-03-01,B,${quantity},5,${note}`,
        `C1,@@,2025-03-04,A,-1,10,${note}`,
      );

    await importFile(baton, file('a', 2), ...PURCHASE);
    await importFile(baton, file('b', 2), ...PURCHASE);
    expect(await moneyOf(baton)).toEqual([1, 20, 10]);
    expect(await fieldsOf(baton, ANA)).toMatchObject({
      events: { purchase: 2, refund: 1 },
      note: 'b',
    });

    await importFile(baton, file('b', 3), ...PURCHASE);
    expect(await moneyOf(baton)).toEqual([1, 25, 10]);
  });
});
