import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { read, STYLE, xlsx, zip } from './support.ts';

const CLEAN = `email,Full Name,zip,renewal,spent
ana@example.com,"Lée, Ana",01234,2024-03-25,1234.5
ben@example.com,Ben O’Day,,2024-04-02,12
`;
const EVENTS = [
  {
    event: 'identify',
    email: 'ana@example.com',
    profile: {
      name: 'Lée, Ana',
      address: { postalCode: '01234' },
      renewal: '2024-03-25',
      spent: 1234.5,
    },
  },
  {
    event: 'identify',
    email: 'ben@example.com',
    profile: { name: 'Ben O’Day', renewal: '2024-04-02', spent: 12 },
  },
];

const GERMAN = `E-Mail;Full Name;ZIP;Renewal;Spent
ana@example.com;Lée, Ana;01234;25.03.2024;1.234,50 €
ben@example.com;Ben O’Day;;02.04.2024;12,00 €
`;
const TABS = GERMAN.replaceAll(';', '\t');
const ALIGNED = `Customers

email            Full Name  zip    renewal       spent
---------------  ---------  -----  ----------  -------
ana@example.com  Lée, Ana   01234  2024-03-25  1234.50
ben@example.com  Ben O’Day         2024-04-02    12.00
`;
const RECORDS = [
  {
    email: 'ana@example.com',
    'Full Name': 'Lée, Ana',
    zip: '01234',
    renewal: '2024-03-25',
    spent: 1234.5,
  },
  { spent: 12, email: 'ben@example.com', 'Full Name': 'Ben O’Day', zip: '', renewal: '2024-04-02' },
];
const HEADER = ['email', 'Full Name', 'zip', 'renewal', 'spent'];
const sheetFrom = (firstSerial: number) => [
  ['Customers'],
  [],
  HEADER,
  [
    'ana@example.com',
    {
      xml: '<c t="inlineStr"><is><r><t>Lée, </t></r><r><t>Ana</t></r><rPh><t>x</t></rPh></is></c>',
    },
    { number: 1234, style: STYLE.zip },
    { number: firstSerial, style: STYLE.date },
    { number: 1234.5000000000002, style: STYLE.money },
  ],
  ['ben@example.com', 'Ben O’Day', null, { number: firstSerial + 8, style: STYLE.date }, 12],
];
const WORKBOOK = xlsx({ Notes: [['Exported for the spring mailing']], People: sheetFrom(45376) });

describe('one table, however it was saved, gives the same events and ids', () => {
  test.each(
    Object.entries({
      'a byte-order mark': `\ufeff${CLEAN}`,
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'UTF-16': iconv.encode(TABS, 'utf-16le', { addBOM: true }),
      'UTF-16 big-endian with no mark': iconv.encode(CLEAN, 'utf-16be'),
      'Windows-1252': iconv.encode(GERMAN, 'windows-1252'),
      'decomposed accents': CLEAN.normalize('NFD'),
      'semicolons and decimal commas': GERMAN,
      "Excel's separator line": `sep=;\n${GERMAN}`,
      'a title and details': `Customers, all\nDate,2024-05-01\nEmail,me@example.com\n\n${CLEAN}`,
      'empty rows': `\n${CLEAN.replace('ben@', ',,,,\n  \nben@')},,,,\n`,
      'a repeated header': CLEAN.replace('ben@', `${HEADER.join(',')}\nben@`),
      'spaces around values': CLEAN.replace(/,(?! )/g, ' , '),
      'American spellings': CLEAN.replace('2024-03-25,1234.5', '3/25/24,"$1,234.50"').replace(
        '2024-04-02',
        '4/2/24',
      ),
      'a guarded zip': CLEAN.replace('01234', '="01234"'),
      'aligned text': ALIGNED,
      JSON: JSON.stringify(RECORDS, null, 2),
      'JSON in a wrapper': JSON.stringify({ count: 2, result: { people: RECORDS } }),
      'JSON with liberties': `// "a\n${JSON.stringify(RECORDS).replace('""', 'NaN').replace(/]$/, ',]')}`,
      'JSON Lines': RECORDS.map((record) => JSON.stringify(record)).join('\r\n'),
      'JSON objects in a row': RECORDS.map((record) => JSON.stringify(record, null, 2)).join('\n'),
      xlsx: WORKBOOK,
      'xlsx from an old Mac': xlsx({ People: sheetFrom(45376 - 1462) }, 'date1904="1"'),
      gzip: gzipSync(CLEAN),
      'a zip from a Mac': zip({
        'a/people.csv': CLEAN,
        '__MACOSX/a/._people.csv': 'x',
        '.DS_Store': 'x',
      }),
      'a zipped xlsx': zip({ 'people.xlsx': WORKBOOK }),
    }),
  )('%s', async (_name, content) => {
    const { events, ids, refused } = await read(content);

    expect({ events, refused }).toEqual({ events: EVENTS, refused: [] });
    expect(ids).toEqual((await read(CLEAN)).ids);
  });
});

test('any text comes back from a quoted cell and from JSON, wherever the chunks are cut', async () => {
  const piece = fc.constantFrom('"', ',', ';', '\n', '\t', '\\', '//', ',]', 'NaN', 'é', '😀', ' ');
  const names = fc.sample(fc.array(piece, { maxLength: 30 }), { seed: 1, numRuns: 4000 });
  const records = names.map((name, id) => ({ userId: `u${id}`, name: `a${name.join('')}z` }));
  const rows = records.map(({ userId, name }) => `${userId},"${name.replaceAll('"', '""')}"`);

  for (const content of [['userId,name', ...rows].join('\r\n'), JSON.stringify(records)]) {
    const { events } = await read(content);
    expect(events.map(({ profile }) => profile?.name)).toEqual(records.map(({ name }) => name));
  }
});

test('a quoted value may start with a quote and span lines', async () => {
  const { events } = await read(
    'email,note\na@example.com,"""Hi""\nshe said"\nb@example.com,"""Bo"""',
  );
  expect(events.map(({ profile }) => profile.note)).toEqual(['"Hi"\nshe said', '"Bo"']);
});

test('words padded with spaces are columns, even when they do not line up', async () => {
  const { events } = await read(' user_id  day number_of_cds  value\r\n 007 3  1   11.77\r\n');
  expect(events).toEqual([
    { event: 'identify', userId: '007', profile: { day: 3, number_of_cds: 1, value: 11.77 } },
  ]);
});

test('aligned values may grow wider than any near the top', async () => {
  const line = (id: string, name: string, sum: string) =>
    `${id.padEnd(8)} ${name.padEnd(14)} ${sum.padStart(10)} x`;
  const top = [line('user_id', 'name', 'sum'), ...Array(300).fill(line('u1', 'Ana Lee', '5'))];
  const { events } = await read(
    [...top, line('u1234567', 'Ben van de Ven', '1234567.25')].join('\n'),
  );

  expect(events[300]).toMatchObject({
    userId: 'u1234567',
    profile: { name: 'Ben van de Ven', sum: 1234567.25 },
  });
});

test.each(['Email Address\na@example.com\nb@example.com', 'a@example.com\nb@example.com'])(
  'a bare list of addresses loses none: %j',
  async (content) => {
    const { events } = await read(content);
    expect(events).toEqual(
      ['a', 'b'].map((p) => ({ event: 'identify', email: `${p}@example.com` })),
    );
  },
);

test('a row whose values look like column names is not taken for the header', async () => {
  const { events } = await read('user_id,via,platform\nu1,email,mobile');
  expect(events).toEqual([
    { event: 'identify', userId: 'u1', profile: { via: 'email', platform: 'mobile' } },
  ]);
});

test('rows that are no data are refused by their line, and the rest are read', async () => {
  const { events, refused } = await read(
    'user_id,note,spent\n,,EUR\nu1,"two\nlines",1\nu2,Lee, Ana,2\n\nu3,,3\nTotal,,6\n',
  );

  expect(events.map(({ userId, profile }) => [userId, profile.spent])).toEqual([
    ['u1', 1],
    ['u3', 3],
  ]);
  expect(refused).toEqual([
    '2: This is a row of units.',
    '5: The row has 4 values, but the header has 3 columns.',
    '8: This is a row of totals.',
  ]);
});

test('rows that a stray quote swallows are reported', async () => {
  const { refused } = await read('user_id,name\nu1,"Ana\nu2,Ben\nu3,"Cy"\nu4,Di');
  expect(refused).toEqual(['2: A stray quote (") joins lines 2 to 4.']);
});

test('a broken JSON line costs only itself, and a long id keeps its digits', async () => {
  const { events, refused } = await read('{"userId": 1\n{"userId": 12345678901234567891}\n[1]');

  expect(events).toEqual([{ event: 'identify', userId: '12345678901234567891' }]);
  expect(refused).toEqual([
    expect.stringMatching(/^1: .*not valid JSON/),
    '3: The record is not a JSON object.',
  ]);
});

test('a standard-schema event in JSON passes through with its own id', async () => {
  const event = {
    event: 'custom',
    name: 'quiz',
    _uid: 'c1',
    timestamp: '2024-03-25T10:00:00Z',
    profile: {
      code: '12',
      gone: null,
      likes: ['tea'],
      sites: { 'a.example': 1 },
      consent: { ads: false },
    },
    items: [{ sku: 'A', name: 'Mug' }],
  };

  expect(await read(JSON.stringify({ ...event, messageId: 'm1' }))).toMatchObject({ ids: ['m1'] });
  expect((await read(JSON.stringify(event))).events).toEqual([event]);
});

test('a phone number keeps the leading zero that its format shows', async () => {
  const row = ['ana@example.com', { number: 612345678, style: STYLE.phone }];
  const { events } = await read(xlsx({ People: [['Email', 'Phone'], row] }));
  expect(events[0].profile).toEqual({ phone: '0612345678' });
});

test('a sheet is picked by name or position, and the unread ones are named', async () => {
  const book = xlsx({ A: [['user_id'], ['a']], B: [['user_id'], [7]] });

  expect((await read(book)).notes).toEqual(['Sheets not read: "B". --sheet picks one.']);
  expect((await read(book, { sheet: 'b' })).events[0].userId).toBe('7');
  expect((await read(book, { sheet: '2' })).events[0].userId).toBe('7');
  await expect(read(book, { sheet: 'C' })).rejects.toThrow('no sheet "C", only "A", "B"');
});

test.each([
  ['The file is empty', ''],
  ['never closed', 'email,name\na@example.com,"Ana\nb@example.com,Ben'],
  ['cut short after record 1', '[{"userId": 1}, {"userId": 2'],
  ['damaged', gzipSync(CLEAN).subarray(0, 40)],
  ['damaged', WORKBOOK.subarray(0, 400)],
  ['old (.xls)', Buffer.from('d0cf11e0a1b11ae1', 'hex')],
  ['HTML or XML', '<!doctype html><title>Sign in</title>'],
  ['no data files', zip({ 'README.txt': 'Hello' })],
])('an unreadable file is refused: %s', async (cause, content) => {
  await expect(read(content)).rejects.toMatchObject({
    name: 'Refusal',
    message: expect.stringContaining(cause),
  });
});
