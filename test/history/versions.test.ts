import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { restore } from '../../src/cli/backup/restore.ts';
import { EventVersions } from '../../src/domain/log/versions.ts';
import { LOG_FILE, openStore } from '../../src/store/open.ts';
import { upcasting } from '../../src/store/upcasting.ts';
import { createTopic } from '../consent/support.ts';
import { stores } from '../support/stores.ts';
import { ERASED_EMAIL } from './story.ts';
import { allEvents, batonOn, history, tempFolder } from './support.ts';

const event = (type: string, version: number, data: object = {}) => ({
  type,
  data,
  metadata: { version, subject: 's', actor: 'test', at: 0, correlationId: 'c' },
});

test('every way of reading gives an old event in its latest shape', async () => {
  const store = await openStore({ dataDir: tempFolder() });
  onTestFinished(() => store.close());
  const stored = [
    event('Paid', 1, { dollars: 1 }),
    event('Paid', 2, { cents: 200 }),
    event('Paid', 3, { cents: 300, currency: 'EUR' }),
  ];
  await store.append('payments', 'any', stored);

  const steps = [
    ({ dollars }) => ({ cents: dollars * 100 }),
    (data) => ({ ...data, currency: 'USD' }),
  ];
  const current = upcasting(store, new EventVersions(['Paid'], { Paid: steps }));
  const followed = current.follow(undefined, new AbortController().signal)[Symbol.asyncIterator]();

  const reads = [
    await current.readStream('payments'),
    await current.readAll(undefined, 10),
    (await followed.next()).value,
  ];
  for (const events of reads) {
    expect(events).toMatchObject([
      event('Paid', 3, { cents: 100, currency: 'USD' }),
      event('Paid', 3, { cents: 200, currency: 'USD' }),
      stored[2],
    ]);
  }
  expect(await store.readStream('payments')).toMatchObject(stored);
});

describe.each(stores)('on $name', (kind) => {
  test.skipIf(kind.skipReason).each([
    ['version', 'config', event('AudienceCreated', 99)],
    ['type', 'minds', event('MindRead', 1)],
  ])(
    `an event of a newer %s is refused, untouched ${kind.skipReason ?? ''}`,
    async (_, stream, newer) => {
      const { baton, env } = await batonOn(kind);
      await (await baton.start()).stop();
      const store = await openStore({ url: env.BATON_STORE_URL, dataDir: baton.dataDir });
      await store.append(stream, 'any', [newer]);
      const before = await allEvents(store);

      // A start with a new key would otherwise write.
      baton.env = { ...baton.env, BATON_ADMIN_KEY: 'another-admin-key' };
      await expect(baton.start()).rejects.toThrow(`from a newer release of Baton (${newer.type}`);
      expect(await allEvents(store)).toEqual(before);
      await store.close();
    },
  );
});

test('a log of a newer format is refused, and its file is untouched', async () => {
  const { baton } = await batonOn();
  const store = await openStore({ dataDir: baton.dataDir });
  await store.append('log', 'any', [event('LogCreated', 1, { format: 2 })]);
  await store.close();
  const bytes = () => readFileSync(path.join(baton.dataDir, LOG_FILE));
  const before = bytes();

  await expect(baton.start()).rejects.toThrow('format 2, from a newer release');
  expect(bytes().equals(before)).toBe(true);
});

const FIXTURES = 'test/history/fixtures';

const SEQUEL = `{
  alike: audience(id: "alike") { size lookalike { status } }
  unlike: audience(id: "unlike") { size lookalike { status } }
  campaign(id: "regatta") { results { reached converted } }
  prompt: experience(id: "prompt") { sends { totalCount } }
  doubted: experience(id: "doubted") { sends { nodes { status attempts } } }
  pushed: experience(id: "pushed") { sends { nodes { status } } }
  synced: experience(id: "synced") { export { status counts { synced } } }
}`;

describe.each(readdirSync(FIXTURES))('what release %s wrote', (release) => {
  const fixture = (name: string) => path.join(FIXTURES, release, name);

  test.each([
    ['log', async ({ dataDir }) => copyFileSync(fixture(LOG_FILE), path.join(dataDir, LOG_FILE))],
    ['backup', (settings) => restore(fixture('backup.jsonl.gz'), settings)],
  ])('as a %s still opens, and means the same', async (_form, place) => {
    const { baton, settings } = await batonOn();
    await place(settings);
    await baton.clock.moveTo('2027-03-02T00:00:00Z');
    await baton.start();

    expect(await baton.profile('ana')).toMatchObject({
      identifiers: expect.arrayContaining([{ key: '_uid', value: 'laptop' }]),
      fields: { plan: 'gold', totalSpent: 140.5, pageviewCount: 1, deliveries: { welcome: 1 } },
    });
    expect((await baton.profile('ben')).identifiers).toEqual([{ key: 'userId', value: 'ben' }]);
    expect(await baton.profile(ERASED_EMAIL)).toBeNull();
    expect([await baton.size('buyers'), await baton.size('big')]).toEqual([2, 1]);
    expect([await baton.decide('ana'), await baton.decide('ben')]).toEqual([[], ['welcome']]);

    const [published] = (await history(baton, { types: ['Published'] })).nodes;
    expect(published).toMatchObject({ name: 'Welcome', at: '2027-03-01T12:00:00.000Z' });
    const [mail] = baton.app.catalog.connections.values();
    expect(baton.app.vault.open(mail.credentials)).toContain('SG.made-up');

    expect(await baton.graphql(SEQUEL)).toMatchObject({
      alike: { size: 5, lookalike: { status: 'READY' } },
      unlike: { size: 0, lookalike: { status: 'FAILED' } },
      campaign: { results: { reached: 1, converted: 1 } },
      prompt: { sends: { totalCount: 3 } },
      doubted: { sends: { nodes: [{ status: 'UNCONFIRMED', attempts: 2 }] } },
      pushed: { sends: { nodes: [{ status: 'FAILED' }] } },
      synced: { export: { status: 'ACTIVE', counts: { synced: 1 } } },
    });
  });

  test('counts a consent key from before its topic, also after a rebuild', async () => {
    const { baton } = await batonOn();
    copyFileSync(fixture(LOG_FILE), path.join(baton.dataDir, LOG_FILE));
    const store = await openStore({ dataDir: baton.dataDir });
    const { stream, type, data, metadata } = (await allEvents(store)).find(
      ({ data }) => data.identifiers?.userId === 'ana' && data.attributes.profile,
    );
    const attributes = { profile: { consent: { 'Product News': 'no', offers: true } } };
    const said = { ...data, messageId: undefined, attributes };
    await store.append(stream, 'any', [{ type, data: said, metadata }]);
    await store.close();
    await baton.clock.moveTo('2027-03-02T00:00:00Z');
    await baton.start();

    await createTopic(baton, { name: 'Product news' });
    await createTopic(baton, { name: 'Offers', optIn: true });
    const choices = { 'consent.product_news': false, 'consent.offers': true };
    expect((await baton.profile('ana')).fields).toMatchObject(choices);
    await baton.rebuild();
    expect((await baton.profile('ana')).fields).toMatchObject(choices);
  });
});
