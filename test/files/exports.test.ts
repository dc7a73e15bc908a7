import { describe, expect, test } from 'vitest';
import { read, zip } from './support.ts';

describe("Shopify's orders", () => {
  const orders = (status: string, cancelledAt = '') => `\
Name,Email,Financial Status,Accepts Marketing,Total,Created at,Lineitem quantity,Lineitem sku,Billing Name,Billing Zip,Cancelled at,Refunded Amount
#1001,ana@example.com,${status},no,30.00,2024-03-25 10:00:00 -0500,1,MUG,Ana Lee,'01234,${cancelledAt},0.00
#1002,ben@example.com,partially_refunded,,9.00,2024-03-26 10:00:00 -0500,1,PEN,,,,4.00
#1001,,,,,,2,CAP,,,,
`;

  test('later rows inherit the person and time, and the total stays on the first', async () => {
    const ana = { email: 'ana@example.com', timestamp: '2024-03-25T15:00:00Z' };
    const ben = { email: 'ben@example.com', timestamp: '2024-03-26T15:00:00Z' };

    expect((await read(orders('paid'))).events).toEqual([
      {
        ...ana,
        event: 'purchase',
        transaction: { orderId: '#1001', total: 30 },
        item: { sku: 'MUG', quantity: 1 },
        profile: { name: 'Ana Lee', address: { postalCode: '01234' } },
      },
      { ...ana, event: 'identify', passive: true, profile: { consent: { email: false } } },
      {
        ...ben,
        event: 'purchase',
        transaction: { orderId: '#1002', total: 9 },
        item: { sku: 'PEN', quantity: 1 },
      },
      {
        ...ben,
        event: 'refund',
        passive: true,
        transaction: { orderId: '#1002', total: 4, cumulative: true },
      },
      {
        ...ana,
        event: 'purchase',
        transaction: { orderId: '#1001' },
        item: { sku: 'CAP', quantity: 2 },
      },
    ]);
  });

  test('a changed status changes no id', async () => {
    expect((await read(orders('paid'))).ids).toEqual((await read(orders('authorized'))).ids);
  });

  test('every row of an order that is not yet paid is refused', async () => {
    const reason = 'The order is "pending" in "Financial Status".';
    expect((await read(orders('pending'))).refused).toEqual([`2: ${reason}`, `4: ${reason}`]);
  });

  test('a cancellation marks every row of its order', async () => {
    const { events } = await read(orders('voided', '2024-03-27 10:00:00 -0500'));
    const cancelled = events.filter(({ transaction }) => transaction?.cancelled);

    expect(cancelled.map(({ item }) => item.sku)).toEqual(['MUG', 'CAP']);
  });
});

describe("Mailchimp's contacts", () => {
  const COLUMNS = 'Email Address,First Name,Shoe Size,OPTIN_TIME,OPTIN_IP,CONFIRM_TIME,CC,TAGS';
  const contact = (name: string) =>
    `${name}@example.com,${name},38,2020-01-01 09:00:00,192.0.2.1,2020-01-02 09:00:00,no,"""VIP"",""a, b""",2023-05-05 09:00:00`;

  const consentIn = async (name: string, lastColumn: string) => {
    const { events } = await read(zip({ [name]: `${COLUMNS},${lastColumn}\n${contact('ana')}` }));
    return events.slice(1).map((e) => [e.timestamp, e.bounce?.type ?? e.profile.consent.email]);
  };

  test('merge fields and tags are kept, and the last change is no activity', async () => {
    const { events } = await read(`${COLUMNS},LAST_CHANGED\n${contact('ana')}`);

    expect(events[0]).toEqual({
      event: 'identify',
      email: 'ana@example.com',
      timestamp: '2023-05-05T09:00:00',
      passive: true,
      profile: {
        firstName: 'ana',
        shoeSize: 38,
        address: { addressCountry: 'no' },
        tags: ['VIP', 'a, b'],
      },
    });
  });

  test.each([
    ['subscribed_export.csv', 'LAST_CHANGED', '2020-01-02T09:00:00', true],
    ['export.csv', 'UNSUB_TIME', '2023-05-05T09:00:00', false],
    ['export.csv', 'CLEAN_TIME', '2023-05-05T09:00:00', 'hard'],
    ['unsubscribed_export.csv', 'LAST_CHANGED', '2023-05-05T09:00:00', false],
    ['nonsubscribed_export.csv', 'LAST_CHANGED', '2020-01-02T09:00:00', false],
  ])('%s with %s', async (name, column, time, outcome) => {
    expect(await consentIn(name, column)).toEqual([[time, outcome]]);
  });
});
