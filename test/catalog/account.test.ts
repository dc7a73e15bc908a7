import { expect, test } from 'vitest';
import { createKey, revokeKey } from '../../src/domain/key/commands.ts';
import { updateSettings } from '../../src/domain/settings/commands.ts';
import { bad, given } from './scenario.ts';

const key = (name, hash) => createKey({ name, role: 'EDITOR', hash, hint: hash });

test("a revoked key's name is free again, but not its secret", () => {
  const shop = given(key('ci', 'aa'));
  shop.when(key('ci', 'bb')).refuses({ code: 'CONFLICT', field: 'name' });

  shop.when(revokeKey('ci')).emits('KeyRevoked').when(revokeKey('ci')).emits();
  shop.when(key('other', 'aa')).refuses({ code: 'CONFLICT' }, 'same secret');
  shop.when(key('ci', 'bb')).emits('KeyCreated');
});

test.each(['baton', 'Baton', 'visitor'])('no key can pass for %s in the history', (name) => {
  given().when(key(name, 'aa')).refuses({ code: 'CONFLICT', field: 'name' });
});

test('settings change one at a time, and null gives the default', () => {
  const shop = given(
    updateSettings({ timeZone: 'Europe/Oslo', optInChannels: ['email'] }),
    updateSettings({ timeZone: null }, 2),
  );

  expect(shop.catalog.settings).toMatchObject({ timeZone: 'UTC', optInChannels: ['email'] });
  shop.when(updateSettings({ publicFields: [] })).emits();
  shop.when(updateSettings({ publicFields: ['city'] }, 2)).refuses({ code: 'CONFLICT' });
});

test.each([
  [{ timeZone: 'Mars/Olympus' }, 'timeZone'],
  [{ optInChannels: ['fax'] }, 'optInChannels'],
  [{ channelCaps: [{ channel: 'email', count: 0 }] }, 'channelCaps.0.count'],
])('the settings %j are refused', (input, field) => {
  given().when(updateSettings(input)).refuses(bad(field));
});
