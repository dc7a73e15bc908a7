import { expect, test } from 'vitest';
import { read } from './support.ts';

const readOrders = (...lines: string[]) => read(lines.join('\n'), { event: 'purchase' });
const totalsOf = (events: any[]) => events.map(({ transaction }) => transaction.total);
const HEADER = 'Order ID,Email,Date,Total';

test('the totals of line items add up to that of their order', async () => {
  const { events, notes } = await readOrders(
    HEADER,
    '1,ana@example.com,2024-03-25,0.10',
    '2,ben@example.com,2024-03-25,5',
    '1,ana@example.com,2024-03-25,0.20',
    '1,ana@example.com,2024-03-25,7',
    '2,ben@example.com,2024-03-25,5',
  );

  expect(totalsOf(events)).toEqual([7.3, 10, 7.3, 7.3, 10]);
  expect(notes).toEqual([expect.stringContaining('added up')]);
});

test('a total that most rows repeat is not added up, and nor is a later edit', async () => {
  const repeated = Array(3).fill('1,ana@example.com,2024-03-25,30');
  const clean = await readOrders(HEADER, ...repeated, '1,ana@example.com,2024-03-26,35');
  const stray = await readOrders(HEADER, ...repeated, '1,ana@example.com,2024-03-25,35');

  expect([totalsOf(clean.events), clean.notes]).toEqual([[30, 30, 30, 35], []]);
  expect(totalsOf(stray.events)).toEqual([30, 30, 30, 35]);
  expect(stray.notes).toEqual([expect.stringContaining('disagree')]);
});

test("an order's later rows take its person and time, unless they name someone else", async () => {
  const { events } = await readOrders(
    'Order ID,Customer ID,Email,Date,SKU',
    '1,u1,ana@example.com,2024-03-25,MUG',
    '1,,,,CAP',
    '1,u2,,2024-03-26,PEN',
  );

  expect(events.map(({ userId, email, timestamp }) => [userId, email, timestamp])).toEqual([
    ['u1', 'ana@example.com', '2024-03-25'],
    ['u1', 'ana@example.com', '2024-03-25'],
    ['u2', undefined, '2024-03-26'],
  ]);
});

test('cancelled and failed orders do not count', async () => {
  const { events, refused } = await readOrders(
    `${HEADER},Order Status`,
    '1,ana@example.com,2024-03-25,5,Completed',
    '2,ana@example.com,2024-03-25,5,Cancelled',
    '3,ana@example.com,2024-03-25,5,Failed',
  );

  expect(events.map(({ transaction }) => transaction.cancelled)).toEqual([undefined, true]);
  expect(refused).toEqual(['4: The order is "Failed" in "Order Status".']);
});

test('the customer id 0 identifies nobody once two people have it', async () => {
  const idsOf = async (...rows: string[]) =>
    (await readOrders('Customer ID,Email', ...rows)).events.map(({ userId }) => userId);

  expect(await idsOf('0,a@example.com', '0,A@example.com')).toEqual(['0', '0']);
  expect(await idsOf('0,a@example.com', '0,b@example.com', '7,c@example.com')).toEqual([
    undefined,
    undefined,
    '7',
  ]);
});

test('a column of zones says when each order was placed', async () => {
  const zones = [
    'BST',
    'PDT',
    'Eastern Time (US & Canada)',
    'Tokyo',
    'Europe/Oslo',
    '+05:30',
    'XYZ',
  ];
  const { events, passedOver } = await readOrders(
    'Email,Date,Time,Time Zone',
    ...zones.map((zone) => `ana@example.com,2024-07-01,12:00:00,${zone}`),
  );

  expect(events.map(({ timestamp }) => timestamp.slice(11))).toEqual([
    ...['11:00:00Z', '19:00:00Z', '16:00:00Z', '03:00:00Z', '10:00:00Z', '06:30:00Z'],
    '12:00:00',
  ]);
  expect(passedOver).toEqual([expect.stringContaining('"XYZ" is unknown')]);
});

test('orders with no amount get a note', async () => {
  const { notes } = await readOrders('Email,Date,Paid', 'ana@example.com,2024-03-25,5');
  expect(notes).toEqual([expect.stringContaining('COLUMN=transaction.total')]);
});
