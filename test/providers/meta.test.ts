import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { matchKeysOf } from '../../src/providers/meta/match-keys.ts';
import { meta } from '../../src/providers/meta/meta.ts';
import { checkConnectionSettings } from '../../src/providers/settings.ts';
import { startMeta } from '../support/providers/meta.ts';
import { closing, collect, contextFor, failureOf, member, syncing } from './harness.ts';

const sha256 = (text) => createHash('sha256').update(text).digest('hex');

test.each([
  ['EMAIL', ' Ana@Example.com ', 'ana@example.com'],
  ['PHONE', '0047 (22) 33-44-55', '4722334455'],
  ['LN', "O'Brien-Sørli", 'obriensørli'],
  ['CT', 'São Paulo', 'saopaulo'],
  ['ZIP', '01234-5678', '01234'],
  ['GEN', 'Female', 'f'],
  ['DOBM', 3, '03'],
])('%s %s is hashed as %s', (key, value, spelled) => {
  expect(matchKeysOf(member('x', { mapped: { [key]: value } }))[key]).toBe(sha256(spelled));
});

test('hashes nothing twice and no empty value, and names an unknown key', () => {
  const emailHash = sha256('ana@example.com');
  const hashOnly = member('x', { identifiers: { emailHash }, fields: { phone: 'n/a' } });

  expect(matchKeysOf(hashOnly)).toEqual({ EMAIL: emailHash });
  expect(() => matchKeysOf(member('x', { mapped: { PLAN: 'gold' } }))).toThrow(/no field "PLAN"/);
});

test('sends only hashes, and a phone is enough', async () => {
  const mock = closing(await startMeta());
  const { add } = await syncing(meta, contextFor(mock.settings));
  const caller = member('ben', { identifiers: {}, fields: { phone: '+4722334455' } });

  await add([member('ana', { mapped: { FN: 'Ana' } }), caller]);
  expect([...mock.audiences[0].rows.values()]).toEqual([
    { EMAIL: sha256('ana@example.com'), PHONE: '', FN: sha256('ana') },
    { EMAIL: '', PHONE: sha256('4722334455'), FN: '' },
  ]);
});

test('lists campaigns past an empty page, archived ones too', async () => {
  const mock = closing(await startMeta());
  for (let n = 0; n < 150; n++) mock.campaigns.push({ id: `${n}`, name: 'Live', status: 'ACTIVE' });
  mock.campaigns.push(
    { id: 'old', name: 'Old', status: 'ARCHIVED' },
    { id: 'over', name: 'Over', status: 'ACTIVE', stop_time: '2027-03-01T03:59:00-0800' },
    { id: 'soon', name: 'Soon', status: 'ACTIVE', stop_time: '2027-03-01T04:01:00-0800' },
  );

  const campaigns = await collect(meta.listCampaigns(contextFor(mock.settings)));
  expect(campaigns).toHaveLength(153);
  expect(campaigns.filter(({ ended }) => ended).map(({ name }) => name)).toEqual(['Old', 'Over']);
});

test('stops when the pages go round in a circle', async () => {
  const mock = closing(await startMeta());
  const body = { data: [], paging: { next: 'more', cursors: { after: 'same' } } };
  mock.failWhen(() => true, { status: 200, body });

  const failure = await failureOf(collect(meta.listCampaigns(contextFor(mock.settings))));
  expect(failure.message).toMatch(/same page twice/);
});

test.each([
  [undefined, 'v26.0'],
  ['v24.0', 'v26.0'],
  ['v25.0', 'v25.0'],
])('a connection with the version %s calls %s', async (version, called) => {
  const mock = closing(await startMeta());
  const context = contextFor({ ...mock.settings, version });
  await Promise.allSettled([meta.connection.test(context)]);

  expect(mock.calls.map(({ path }) => path.split('/')[1])).toEqual([called]);
  const stored = await checkConnectionSettings(meta, mock.settings, context.network);
  expect(stored).not.toHaveProperty('version');
});
