import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import { memberTable } from '../../src/app/audiences/member-table.ts';
import { importFile } from '../import/support.ts';
import { startBaton, WRITE_KEY } from '../support/baton.ts';
import { erase, person, purchase } from './support.ts';

test('the chosen fields come as CSV, and text that looks like a formula stays text', async () => {
  const baton = await startBaton();
  await baton.track(
    person('00001', {
      note: '=1+1',
      '@odd': 'Zoë, "Z"\nLee',
      balance: -5,
      vip: true,
      tags: ['b', 'a'],
    }),
    person('ben', { note: '-2+3' }),
    purchase('ben'),
  );
  const response = await baton.fetch(
    '/audiences/all/members.csv?fields=userId,note,@odd&fields=balance,vip,tags,events.purchase,lastPurchase',
  );

  expect(response.headers.get('content-disposition')).toBe('attachment; filename="all.csv"');
  expect(
    Buffer.from(await response.arrayBuffer())
      .toString()
      .split('\r\n'),
  ).toEqual([
    `\ufeff"userId","note","'@odd","balance","vip","tags","events.purchase","lastPurchase"`,
    `"00001","'=1+1","Zoë, ""Z""\nLee",-5,true,"[""a"",""b""]",,`,
    `"ben","'-2+3",,,,,1,"2027-03-01T12:00:00.000Z"`,
    '',
  ]);
});

test('a phone number has no apostrophe, and every text is imported again as it was', async () => {
  const plain = ['+4791234567', '+47 912 34 567', '+1 (555) 010-0100', '-5.2', "'tis"];
  const guarded = ['+1-555-0100', '+1+1', '+47 A1', '＝1', '="x"', "'=1", "'0123"];
  const notes = [...plain, ...guarded];
  const [from, to] = [await startBaton(), await startBaton()];
  await from.track(...notes.map((note, index) => person(`p${index}`, { note })));
  const download = async (baton) =>
    (await baton.fetch('/audiences/all/members.csv?fields=userId,note')).text();

  const file = await download(from);
  expect(parse(file, { columns: true }).map(({ note }) => note)).toEqual([
    ...plain,
    ...guarded.map((note) => `'${note}`),
  ]);
  await importFile(to, file);
  expect(await download(to)).toBe(file);
});

test('it holds every member once, and is read as it is sent', async () => {
  const baton = await startBaton();
  await baton.track(...Array.from({ length: 700 }, (_, n) => person(`p${n}`, { n })));
  await baton.createAudience('most', 'FILTER n >= 50');

  const text = await (await baton.fetch('/audiences/most/members.csv')).text();
  const ids = parse(text, { columns: true }).map(({ userId }) => userId);
  expect(ids).toEqual(Array.from({ length: 650 }, (_, n) => `p${n + 50}`));

  const rows = [];
  for await (const batch of (await memberTable(baton.app, SYSTEM, 'most', ['userId'])).batches) {
    if (rows.length === 0) await erase(baton, 'p699');
    rows.push(...batch);
  }
  expect([rows.length, rows.at(-1)]).toEqual([649, ['p698']]);
});

test('it needs a key that may read, an audience and known fields', async () => {
  const baton = await startBaton();
  const path = '/audiences/all/members.csv';
  expect((await baton.withKey(undefined).fetch(path)).status).toBe(401);
  expect((await baton.withKey(WRITE_KEY).fetch(path)).status).toBe(403);
  expect((await (await baton.as('VIEWER+PEOPLE')).fetch(path)).status).toBe(200);
  expect((await baton.fetch('/audiences/nope/members.csv')).status).toBe(404);
  expect(await (await baton.fetch(`${path}?fields=emial`)).json()).toMatchObject({
    error: { field: 'fields', message: 'No profile has the field "emial".' },
  });
});
