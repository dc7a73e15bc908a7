import { describe, expect, test } from 'vitest';
import { read, readColumn } from './support.ts';

const PURCHASE = { event: 'purchase' } as const;

describe('dates', () => {
  test.each([
    ['2024/3/5', '2024-03-05'],
    ['5 Mar 2024', '2024-03-05'],
    ['05-MAR-24', '2024-03-05'],
    ['5. März 2024', '2024-03-05'],
    ['Tuesday, March 5th, 2024 at 2:30 PM', '2024-03-05T14:30:00'],
    ['3/25/2024 12:05 am', '2024-03-25T00:05:00'],
    ['Tue, 05 Mar 2024 14:30:00 GMT', '2024-03-05T14:30:00Z'],
    ['Tue Mar 05 2024 14:30:00 GMT+0100 (Central European Time)', '2024-03-05T13:30:00Z'],
    ['2024-03-05 14:30:00 -0500', '2024-03-05T19:30:00Z'],
    ['2024-03-05 14:30:00.123456+00', '2024-03-05T14:30:00.123Z'],
    ['Tue Mar 05 14:30:00 UTC 2024', '2024-03-05T14:30:00Z'],
    ['2024-03-05T14:30:00+01:00[Europe/Oslo]', '2024-03-05T13:30:00Z'],
    ['Montag, 25. März 2024', '2024-03-25'],
    ['2024-Mar-05', '2024-03-05'],
    ['25.03.2024 14.30', '2024-03-25T14:30:00'],
    ['25/03/2024 14h30', '2024-03-25T14:30:00'],
    ['25-MAR-24 02.30.15.000000 PM', '2024-03-25T14:30:15'],
    ['20240305', '2024-03-05'],
    ['45356.5', '2024-03-05T12:00:00'],
    ['1709649000', '2024-03-05T14:30:00Z'],
    ['1709649000000', '2024-03-05T14:30:00Z'],
  ])('%s is %s', async (text, timestamp) => {
    expect((await read(`user_id;date\nu1;${text}`, PURCHASE)).events[0]?.timestamp).toBe(timestamp);
  });

  test('the last row of a long column settles the order of the first', async () => {
    const column = Array(5000).fill('01/02/2024');

    expect((await readColumn('seen', [...column, '13/02/2024']))[0]).toBe('2024-02-01');
    expect((await readColumn('seen', [...column, '02/13/2024']))[0]).toBe('2024-01-02');
  });

  test('a column of times is joined to the date', async () => {
    const { events } = await read(
      'user_id,Time,Date\nu1,2:30 PM,25/03/2024\nu1,,26/03/2024',
      PURCHASE,
    );
    expect(events.map(({ timestamp }) => timestamp)).toEqual(['2024-03-25T14:30:00', '2024-03-26']);
  });

  test('another column of the file settles it too', async () => {
    const { events } = await read('user_id,from,to\nu1,01/02/2024,25/02/2024');
    expect(events[0].profile.from).toBe('2024-02-01');
  });

  test('an order that stays open stops the import and names the flag', async () => {
    await expect(readColumn('seen', ['01/02/2024'])).rejects.toThrow(
      /"seen", 01\/02\/2024 \(line 2\).*--date-order/,
    );
    await expect(readColumn('seen', ['01/02/2024', '13/02/2024', '02/13/2024'])).rejects.toThrow(
      /line 3.*line 4.*--date-order/,
    );
    expect(await readColumn('seen', ['01/02/2024'], { dateOrder: 'mdy' })).toEqual(['2024-01-02']);
  });

  test('a purchase with a blank or impossible time is refused, and a contact stays undated', async () => {
    const content = 'user_id,date\nu1,\nu2,2024-02-30\nu3,2024-02-29';

    expect((await read(content, PURCHASE)).refused).toEqual([
      '2: The row has no time in "date".',
      '3: "2024-02-30" in "date" is not a date.',
    ]);
    expect((await read(content)).events[0]).toEqual({ event: 'identify', userId: 'u1' });
  });
});

describe('a custom column has one type', () => {
  test.each([
    [
      'n',
      ['$1,234.50', '(5.00)', '−3', '7-', '1e3', "1'000", '12%'],
      [1234.5, -5, -3, -7, 1000, 1000, 0.12],
    ],
    ['n', ['1.234', '1 234,5', 'EUR 5,-'], [1234, 1234.5, 5]],
    ['n', ['1.234', '0.125'], [1.234, 0.125]],
    ['n', ['1', 'n/a', '#DIV/0!', ''], [1, undefined, undefined, undefined]],
    ['n', ['12', '007'], ['12', '007']],
    ['n', ['+4712345678'], ['+4712345678']],
    ['n', ['12345678901234567890'], ['12345678901234567890']],
    ['storeId', ['12'], ['12']],
    ['Work Phone', ['5551234'], ['5551234']],
    ['vip', ['TRUE', 'no'], [true, false]],
    ['market', ['NA', 'NO', 'SE'], ['NA', 'NO', 'SE']],
    ['tags', ['a, b', 'c'], [['a', 'b'], ['c']]],
    ['birthday', ['03/25'], ['--03-25']],
  ])('%s: %j', async (name, cells, values) => {
    expect(await readColumn(name, cells)).toEqual(values);
  });

  test('a decimal mark that stays open stops the import and names the flag', async () => {
    await expect(readColumn('n', ['1.234', '5'])).rejects.toThrow(/1\.234 \(line 2\).*--decimal/);
    expect(await readColumn('n', ['1.234'], { decimal: 'comma' })).toEqual([1234]);
  });

  test('one word among numbers is pointed out, and a stated type passes it over', async () => {
    const content = 'user_id,score\nu1,1\nu2,about 2\nu3,3';
    const typed = await read(content, { types: [{ column: 'score', type: 'number' }] });

    expect((await read(content)).notes).toEqual([expect.stringContaining('"about 2" (line 3)')]);
    expect(typed.events.map(({ profile }) => profile?.score)).toEqual([1, undefined, 3]);
    expect(typed.passedOver).toEqual(['3: "about 2" in "score" is not a number.']);
  });
});

describe('mapping', () => {
  test('obvious names need no map, and the others become custom fields', async () => {
    const { events } = await read(
      'user_id,E-mail,First Name,Loyalty Tier,plan_type,Total,__proto__\n7.0,Ana <ANA@example.com>,Ana,gold,a,5,x',
    );

    expect(events).toEqual([
      {
        event: 'identify',
        userId: '7',
        email: 'ana@example.com',
        profile: {
          firstName: 'Ana',
          loyaltyTier: 'gold',
          plan_type: 'a',
          total: 5,
          ['__proto__']: 'x',
        },
      },
    ]);
  });

  test('in a file of purchases, order columns are obvious too', async () => {
    const { events } = await read(
      'Email,Order ID,Created at,Total,SKU,Qty\na@example.com,01,2024-03-25,$5,7,2',
      PURCHASE,
    );

    expect(events).toEqual([
      {
        event: 'purchase',
        email: 'a@example.com',
        timestamp: '2024-03-25',
        transaction: { orderId: '01', total: 5 },
        item: { sku: '7', quantity: 2 },
      },
    ]);
  });

  test('a map wins over a name, skips a column, and a set value goes on every row', async () => {
    const { events } = await read('email,Work,secret\na@example.com,b@example.com,x', {
      map: [
        { column: 'work', path: 'email' },
        { column: 'secret', path: 'skip' },
      ],
      set: [
        { path: 'profile.wave', value: '2' },
        { path: 'profile.consent.ads', value: 'no' },
      ],
    });

    expect(events).toEqual([
      {
        event: 'identify',
        email: 'b@example.com',
        profile: { email: 'a@example.com', wave: 2, consent: { ads: false } },
      },
    ]);
  });

  test.each([
    ['amout', 'transaction.total', 'no column "amout", only "email", "amount"'],
    ['amount', 'transaction.totl', 'Did you mean transaction.total?'],
    ['amount', 'userid', 'Did you mean userId?'],
    ['amount', 'profile.fristName', 'Did you mean profile.firstName?'],
    ['amount', 'profile.consent.emial', 'Did you mean profile.consent.email?'],
    ['amount', 'spent', 'profile.NAME'],
  ])('%s=%s is refused', async (column, path, message) => {
    await expect(
      read('email,amount\na@example.com,1', { map: [{ column, path }] }),
    ).rejects.toThrow(message);
  });

  test("a billing or mailing column is the person's, unless there is a plain one", async () => {
    const { events } = await read(
      'Email (Billing),Billing City,City,Mailing Zip/Postal Code,Country/Region,Shipping State\n' +
        'ana@example.com,Bergen,Oslo,150.0,Norway,Viken',
    );

    expect(events[0].profile).toEqual({
      address: { addressLocality: 'Oslo', postalCode: '150', addressCountry: 'Norway' },
      billingCity: 'Bergen',
      shippingState: 'Viken',
    });
  });

  test('stray punctuation leaves an address, and a cell with two refuses its row', async () => {
    const cells = ['a@example.com;', "'b@example.com'", 'c@example.com.', 'd@x.org; e@x.org'];
    const { events, refused } = await read(['email,n', ...cells.map((c) => `${c},1`)].join('\n'));

    expect(events.map(({ email }) => email)).toEqual([
      'a@example.com',
      'b@example.com',
      'c@example.com',
    ]);
    expect(refused).toEqual(['5: "d@x.org; e@x.org" in "email" is not one email address.']);
  });

  test('what people type for a missing id joins nobody', async () => {
    const { events } = await read('user_id,username\nNA,nat\nTBD,na\n?,inf');
    expect(events).toEqual(
      ['nat', 'na', 'inf'].map((username) => ({ event: 'identify', username })),
    );
  });

  test("a spreadsheet's guard and its accounting zero leave a number a number", async () => {
    expect(await readColumn('balance', ["'-71.05", "'42.30", ' $-   '])).toEqual([-71.05, 42.3, 0]);
    expect(await readColumn('handle', ["'@ana", "'t Hart"])).toEqual(['@ana', "'t Hart"]);
  });

  test('a column of event names gets a note on how to import it', async () => {
    const file = 'Email,Event,Date\nana@example.com,Spring fair,2024-03-25';
    const map = [{ column: 'Event', path: 'name' }];

    expect((await read(file)).notes).toEqual([expect.stringContaining('--map "Event=name"')]);
    expect((await read(file, { event: 'custom', map })).events).toMatchObject([
      { event: 'custom', name: 'Spring fair' },
    ]);
  });

  test('a file that identifies nobody is refused with its columns', async () => {
    await expect(read('ref,city\n1,Oslo')).rejects.toThrow(/"ref", "city".*--map/);
  });

  test('an id that a spreadsheet rounded, or an unreadable total, refuses its row', async () => {
    const { events, refused } = await read('user_id,total\n1.23457E+11,5\nu2,n/a', PURCHASE);

    expect(events).toEqual([]);
    expect(refused).toEqual([
      expect.stringContaining('rounded'),
      '3: "n/a" in "total" is not a number.',
    ]);
  });

  test.each([
    ['Accepts Email Marketing', ['yes', 'no', ''], [true, false, undefined]],
    ['Unsubscribed', ['TRUE', 'FALSE', ''], [false, undefined, undefined]],
    ['Unsubscribed from all email', ['true', ''], [false, undefined]],
    ['Email subscriber status', ['Subscribed', 'Bounced'], [undefined, false]],
    ['SMS status', ['Unsubscribed'], [undefined]],
    ['unsubscribed_at', ['2024-03-25', 'NULL'], [false, undefined]],
    [
      'Status',
      ['unsubscribed', 'active', 'subscribed', 'cleaned'],
      [false, undefined, undefined, false],
    ],
  ])('%s is consent, and only a plain yes grants it', async (name, cells, consent) => {
    const { events } = await read(
      [`user_id,${name}`, ...cells.map((cell) => `u,${cell}`)].join('\n'),
    );
    expect(events.map(({ profile }) => profile?.consent?.email)).toEqual(consent);
  });
});

describe('row ids', () => {
  const idsOf = async (...lines: string[]) => (await read(lines.join('\n'))).ids;

  test('equal rows are separate events, and a longer export repeats the ids of a shorter', async () => {
    const rows = ['user_id,date,size', 'u1,2024-03-25,8', 'u1,2024-03-25,8'];
    const shorter = await idsOf(...rows);

    expect(new Set(shorter).size).toBe(2);
    expect((await idsOf(...rows, 'u2,2024-03-26,XL')).slice(0, 2)).toEqual(shorter);
  });

  test('an undated row is a new fact in another file', async () => {
    const [first] = await idsOf('user_id,plan', 'u1,gold');
    expect(await idsOf('user_id,plan', 'u1,gold', 'u2,free')).not.toContain(first);
  });

  test('ids never change, or old files would import as new', async () => {
    expect(
      await idsOf('user_id,date,plan', 'u1,2024-03-25,gold', 'u2,,free'),
    ).toMatchInlineSnapshot(`
      [
        "EDAFRuAv5LYclCLcmoqvOT.1",
        "rc1xqXgHm8XxheVCyurJ6X.1",
      ]
    `);
  });
});

test('orders that are about to be read as people get a note', async () => {
  const orders = 'Email,Order ID,Order date,Total\na@example.com,1,2027-01-31,20';
  expect((await read(orders)).notes).toEqual([expect.stringContaining('--event purchase')]);
  expect((await read(orders, { event: 'purchase' })).notes).toEqual([]);
  expect((await read('Email,Total\na@example.com,20')).notes).toEqual([]);
});
