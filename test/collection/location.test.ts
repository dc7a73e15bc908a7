import path from 'node:path';
import { expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { writeGeoIpFile } from '../support/geoip.ts';

// The addresses are only ever header values, from a range that is kept for documentation.
const FORWARDED = { 'x-forwarded-for': '203.0.113.7' };
const VERCEL = {
  ...FORWARDED,
  'x-vercel-ip-country': 'BR',
  'x-vercel-ip-city': 'S%C3%A3o%20Paulo',
  'x-vercel-ip-latitude': '-23.55',
  'x-vercel-ip-longitude': '-46.63',
};

async function visit(baton, _uid: string, headers: object) {
  await baton.withKey(undefined).fetch(`/c/default/web?_e=pv&_uid=${_uid}`, { headers });
  return (await baton.profile({ key: '_uid', value: _uid })).fields;
}

test("a CDN's headers count only from a trusted proxy", async () => {
  const baton = await startBaton({ env: { BATON_TRUSTED_PROXIES: '192.0.2.0/24' } });
  expect(await visit(baton, 'a', VERCEL)).not.toHaveProperty('country');

  baton.env = { BATON_TRUSTED_PROXIES: '192.0.2.0/24, 127.0.0.1' };
  await baton.restart();
  expect(await visit(baton, 'a', VERCEL)).toMatchObject({
    country: 'BR',
    city: 'São Paulo',
    location: { lat: -23.55, lon: -46.63 },
  });
  expect(await visit(baton, 'b', { ...FORWARDED, 'cf-ipcountry': 'NO' })).toMatchObject({
    country: 'NO',
  });
  expect(await visit(baton, 'c', { ...FORWARDED, 'cf-ipcountry': 'XX' })).not.toHaveProperty(
    'country',
  );
});

test('a stated address wins whole, before or after', async () => {
  const baton = await startBaton({ env: { BATON_TRUSTED_PROXIES: 'all' } });
  await baton.track({ event: 'identify', _uid: 'a', profile: { country: 'Norway' } });

  const fields = await visit(baton, 'a', VERCEL);
  expect([fields.country, fields.city, fields.location]).toEqual(['NO', undefined, undefined]);
});

test("a MaxMind file places a browser's address and Segment's context.ip", async () => {
  const baton = await startBaton();
  const file = path.join(baton.dataDir, 'city.mmdb');
  writeGeoIpFile(file, {
    country: { iso_code: 'NO' },
    subdivisions: [{ names: { en: 'Troms' } }],
    city: { names: { en: 'Tromsø' } },
    location: { latitude: 69.65, longitude: 18.96 },
  });
  baton.env = { BATON_GEOIP_FILE: file, BATON_TRUSTED_PROXIES: '127.0.0.1' };
  await baton.restart();

  const place = { country: 'NO', region: 'Troms', city: 'Tromsø', location: { lat: 69.65 } };
  expect(await visit(baton, 'a', { ...FORWARDED, 'cf-ipcountry': 'NO' })).toMatchObject(place);
  expect(await visit(baton, 'b', {})).not.toHaveProperty('country');

  const body = JSON.stringify({ userId: 'ana', context: { ip: '203.0.113.7' } });
  await baton.fetch('/v1/identify', { method: 'POST', body });
  const { exportProfile } = await baton.graphql(
    '{ exportProfile(identity: { key: "userId", value: "ana" }) }',
  );
  expect(exportProfile.fields).toMatchObject(place);
  expect(JSON.stringify(exportProfile)).not.toContain('203.0.113');
});

test('a wrong setting stops the start, by name', async () => {
  for (const env of [{ BATON_GEOIP_FILE: 'package.json' }, { BATON_TRUSTED_PROXIES: 'nginx' }]) {
    await expect(startBaton({ env })).rejects.toThrow(Object.keys(env)[0]);
  }
});

test('a crawler is marked', async () => {
  const baton = await startBaton();
  const firefox = 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0';
  expect((await visit(baton, 'a', { 'user-agent': 'Googlebot/2.1' })).isBot).toBe(true);
  expect((await visit(baton, 'b', { 'user-agent': firefox })).isBot).toBe(false);
});
