import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { Problems } from '../../src/files/problems.ts';
import { read, readColumn } from './support.ts';

describe('birthdays', () => {
  const profilesOf = async (...cells: string[]) => {
    const rows = cells.map((cell, index) => `p${index}@example.com;${cell}`);
    const { events, passedOver, refused } = await read(['Email;Birthday', ...rows].join('\n'));
    expect(refused).toEqual([]);
    return { profiles: events.map(({ profile }) => profile), passedOver };
  };

  test('a year of two digits is never in the future', async () => {
    const { profiles } = await profilesOf('14/03/38', '25/12/85', '01/02/27', '01/04/27');
    expect(profiles.map(({ birthDate }) => birthDate)).toEqual([
      '1938-03-14',
      '1985-12-25',
      '2027-02-01',
      '1927-04-01',
    ]);
  });

  test.each(['--05-17', '--0517', '05/17', '17.05.', '17 May', 'May 17', '0000-05-17'])(
    '%s has no year',
    async (text) => {
      expect((await profilesOf(text, '1961-03-04')).profiles).toEqual([
        { birthDate: '--05-17' },
        { birthDate: '1961-03-04' },
      ]);
    },
  );

  test('with no year, the column tells the day from the month, or the text is kept', async () => {
    expect((await profilesOf('03/04', '12/25')).profiles[0]).toEqual({ birthDate: '--03-04' });
    expect((await profilesOf('03/04', '25/12')).profiles[0]).toEqual({ birthDate: '--04-03' });
    expect((await profilesOf('03/04', '1961-03-04')).profiles[0]).toEqual({ birthday: '03/04' });
  });

  test('one that cannot be is passed over', async () => {
    expect(await profilesOf('1961-03-14', '0/0/00', '2038-03-14')).toEqual({
      profiles: [{ birthDate: '1961-03-14' }, undefined, undefined],
      passedOver: [
        '3: "0/0/00" in "Birthday" is not a date.',
        '4: "2038-03-14" in "Birthday" is in the future.',
      ],
    });
  });
});

test('a bad zone or latitude costs only its cell', async () => {
  const { events, passedOver } = await read(
    'Email,Timezone,Latitude\na@example.com,Europe/Oslo,591\nb@example.com,Mars,59',
  );
  expect(events).toEqual([
    { event: 'identify', email: 'a@example.com', timezone: 'Europe/Oslo' },
    { event: 'identify', email: 'b@example.com', profile: { location: { lat: 59 } } },
  ]);
  expect(passedOver).toHaveLength(2);
});

test.each(['Home Country', 'Nationality', 'Shipping Country Code'])(
  'NO in %s is Norway',
  async (name) => {
    expect(await readColumn(name, ['NO', 'NO', 'SI'])).toEqual(['NO', 'NO', 'SI']);
  },
);

test("Google's contacts", async () => {
  const { events, refused } = await read(`\
First Name,Organization Name,Labels,E-mail 1 - Value,Phone 1 - Value,Address 1 - City
Una,Vik AS,Choir ::: * myContacts,una@example.com ::: vik@example.com,+47 555 ::: +47 666,Bodø`);

  expect(refused).toEqual([]);
  expect(events).toEqual([
    {
      event: 'identify',
      email: 'una@example.com',
      profile: {
        firstName: 'Una',
        organization: { name: 'Vik AS' },
        labels: ['Choir', '* myContacts'],
        phone: '+47 555',
        address: { addressLocality: 'Bodø' },
      },
    },
  ]);
});

test('a vCard is refused by name', async () => {
  await expect(read('BEGIN:VCARD\nEMAIL;TYPE=HOME:una@example.com\nEND:VCARD')).rejects.toThrow(
    'vCard',
  );
});

test('a column named like a field that Baton works out gets a note', async () => {
  const { notes } = await read('Email,Total Spent\na@example.com,250.50');
  expect(notes).toEqual([expect.stringContaining('the field profile.totalSpent')]);
});

describe('encodings', () => {
  const people = (names: string[]) =>
    ['email,name', ...names.map((name, index) => `p${index}@example.com,${name}`)].join('\n');
  const namesIn = async (content: Buffer, encoding?: string) =>
    (await read(content, { encoding })).events.map(({ profile }) => profile.name);

  test.each([
    ['windows-1250', ['Paweł']],
    ['windows-1250', ['Łukasz Żak', 'Małgorzata Dąbrowska']],
    ['windows-1251', ['Наталья']],
    ['windows-1252', ['Jürgen Weiß', 'Søren Løken', 'Hélène']],
    ['shift_jis', ['山田太郎', '佐藤花子']],
    ['macintosh', ['Renée']],
    ['utf-8', ['é']],
    ['utf-32', ['Zoë']],
  ])('%s is detected in %j', async (encoding, names) => {
    expect(await namesIn(iconv.encode(people(names), encoding))).toEqual(names);
  });

  test.each(['utf-8', 'windows-1250'])(
    '%s is detected after a long plain start',
    async (encoding) => {
      const content = iconv.encode(people([...Array(9_000).fill('Ann'), 'Paweł']), encoding);
      expect((await namesIn(content)).at(-1)).toBe('Paweł');
    },
  );

  test('a note shows the result, and a named encoding wins', async () => {
    const content = iconv.encode(people(['Paweł']), 'windows-1250');

    expect((await read(content)).notes).toEqual([
      expect.stringContaining('windows-1250, which gives "Paweł"'),
    ]);
    expect(await namesIn(content, 'windows-1252')).toEqual(['Pawe³']);
  });
});

test('problems are grouped by cause and column, with a few lines each', () => {
  const problems = new Problems();
  for (let line = 1; line <= 8; line++)
    problems.add(`line ${line}`, `"x${line}" in "Total 2" is not a number.`);
  problems.add('line 9', '"x" in "Tax" is not a number.');

  expect(
    problems.groups.map(({ reason, count, examples }) => [reason, count, examples.length]),
  ).toEqual([
    ['… in "Total 2" is not a number.', 8, 5],
    ['"x" in "Tax" is not a number.', 1, 1],
  ]);
});
