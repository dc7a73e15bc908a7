import { readFileSync } from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { DEMO_CONFIGURATION } from '../../src/app/demo/configuration.ts';
import { NOUNS } from '../../src/domain/catalog/catalog.ts';
import { STARTERS } from '../../src/domain/journey/starters/starters.ts';
import { FOLDERS } from '../../src/domain/manifest/folders.ts';
import { mail, repository, revisionOf, SMTP, server } from './support.ts';

const DATABASE = 'postgres://baton:database-password@127.0.0.1:9/shop';
const HOOK = { url: 'http://127.0.0.1:9/hook', secret: 'a-signing-secret-of-some-length' };

/** A server with some of everything, made through the API. */
async function staging() {
  const baton = await server();
  const make = async (name: string, input: object, type = `Create${name}Input`) => {
    const query = `mutation ($input: ${type}!) { made: create${name}(input: $input) { id } }`;
    return (await baton.graphql(query, { input })).made.id;
  };
  const call = (mutation: string) => baton.graphql(`mutation { ${mutation} { __typename } }`);

  const photo = sharp({ create: { width: 40, height: 30, channels: 3, background: '#c33' } });
  const body = await photo.jpeg({ quality: 40 }).toBuffer();
  const picture = await (await baton.fetch('/pictures', { method: 'POST', body })).json();

  await call(`updateSettings(input: {
    timeZone: "Europe/Oslo", currency: "NOK", exchangeRates: [{ currency: "EUR", rate: 11 }]
    quietHours: { from: "22:00", until: "07:00" }, channelCaps: [{ channel: "email", count: 3, hours: 24 }]
    brand: { name: "Fjord", logo: "${picture.path}", url: "https://example.com", postalAddress: "Oslo" }
  })`);
  for (const command of DEMO_CONFIGURATION)
    await baton.app.change({ name: 'demo', role: 'ADMIN' }, command);

  const settings = { ...SMTP.settings, password: 'first-password', dkimDomain: 'example.com' };
  await make('Connection', { name: 'Mail', provider: 'smtp', settings });
  await make('Connection', { name: 'Hook', provider: 'webhook', settings: HOOK });
  await make('Connection', {
    name: 'Push',
    provider: 'webpush',
    settings: { subject: 'mailto:a@example.com' },
  });
  await make('Topic', { name: 'News', optIn: true });
  await call('setPageTexts(language: "nb", texts: [{ key: "topic.news.name", text: "Nytt" }])');
  await make('CouponPool', { name: 'Ten off', codes: ['A1'], warnWhenLeft: 5 });
  await make('ProductFeed', { name: 'Catalogue', url: 'http://127.0.0.1:9/feed?key=k' });
  const query = 'SELECT email, tier\nFROM customers';
  const mapping = { map: [{ column: 'tier', path: 'profile.plan' }] };
  await make('Source', { name: 'Shop', url: DATABASE, query, mapping, paused: true });
  await make('WarehouseExport', { name: 'Lake', folder: 'lake', paused: true });
  await make('ComputedField', {
    name: 'Largest',
    formula: { aggregate: 'MAX', value: 'transaction.total', filter: 'FILTER event = "purchase"' },
  });
  await make('AudienceGroup', { name: 'Money' });
  const large = { rules: [{ field: 'largest', operator: 'AT_LEAST', value: 200 }] };
  await make('Audience', { name: 'Zenith', groups: ['money'], rules: { ruleSets: [large] } });
  await make('Audience', {
    name: 'Apex',
    rules: { filter: 'FILTER AND (INCLUDE zenith, EXISTS email)' },
  });
  await make('Lookalike', { name: 'Like apex', seed: 'apex', size: 10 });
  await make('MailPart', {
    name: 'Note',
    kind: 'SNIPPET',
    blocks: [{ type: 'text', html: 'Hi', audience: 'apex' }],
  });

  const blocks = [
    { type: 'snippet', snippet: 'note' },
    { type: 'picture', image: picture.path, alt: 'Red' },
  ];
  const vehicle = { provider: 'smtp', detail: { subject: 'Hi', blocks } };
  await make('Transactional', { name: 'Receipt', vehicle });
  await call('prepareConfirmationMail');
  await make('Broadcast', {
    name: 'Weekly',
    audience: 'apex',
    topic: 'news',
    variants: [vehicle],
    schedule: { cron: '0 9 * * MON' },
  });
  await call('startBroadcast(id: "weekly")');

  const experiences = ['b', 'a', 'c'].map((name) => ({
    name,
    vehicle: mail(name),
    ...(name === 'c' && { after: 'a' }),
  }));
  await make('Campaign', {
    name: 'Drip',
    audience: 'apex',
    stages: [{ name: 'Two', experiences }, { name: 'One' }],
  });
  await call('publishExperience(id: "b", recipients: FUTURE)');
  await call('publishExperience(id: "a", variant: false)');
  await call('setPriority(parent: "drip", entries: [{ id: "one", weight: 7 }])');
  await make('Template', { name: 'Drip again', fromCampaign: 'drip' });
  await make('Audience', { name: 'Aimed at', rules: { filter: 'FILTER INCLUDE a_target' } });
  await make('Export', {
    audience: 'apex',
    connection: 'hook',
    optOutChannel: 'NONE',
    slug: 'out',
  });
  await call('pauseExport(id: "out")');

  for (const { id } of STARTERS) await call(`createJourneyFromStarter(starter: "${id}")`);
  const cases = [
    { person: { filter: 'FILTER INCLUDE apex' }, steps: [{ id: 'hi', send: { vehicle } }] },
  ];
  await make('Journey', {
    name: 'Hello',
    trigger: { audience: 'zenith' },
    steps: [{ id: 'if', branch: { cases } }],
  });
  await make('Audience', {
    name: 'Never in',
    rules: { filter: 'FILTER NOT DID "run" OF JOURNEY hello' },
  });
  const again = { did: { event: 'run', of: { journey: 'hello' }, atLeast: 2 } };
  const person = { ruleSets: [{ rules: [again] }] };
  await baton.graphql(
    'mutation ($input: UpdateJourneyInput!) { updateJourney(id: "hello", input: $input) { id } }',
    {
      input: {
        audience: 'never_in',
        steps: [{ id: 'if', branch: { cases: [...cases, { person, steps: [] }] } }],
      },
    },
  );
  await make('Report', {
    name: 'Weeks',
    audience: 'apex',
    range: { last: 12, unit: 'WEEK' },
    question: { trend: { match: { event: 'purchase' }, measure: 'REVENUE', interval: 'WEEK' } },
  });
  await call('publishJourney(id: "hello")');
  await call('pauseJourney(id: "hello")');
  return { baton, picture };
}

test("a staging server's configuration moves to an empty one, whole and in one change", async () => {
  const { baton: source, picture } = await staging();
  const repo = repository();
  await repo.run(source, 'pull');
  const pulled = repo.texts();

  const folders = new Set(Object.keys(pulled).map((name) => name.split('/')[0]));
  expect([...folders].sort()).toEqual([...Object.keys(FOLDERS), 'settings.yaml'].sort());
  const everything = Object.values(pulled).join();
  for (const secret of [
    'first-password',
    HOOK.secret,
    'key=k',
    'database-password',
    'PRIVATE KEY',
    'A1\n',
  ]) {
    expect(everything).not.toContain(secret);
  }
  for (const kind of Object.keys(NOUNS)) {
    for (const { id, slug } of source.app.catalog[kind].values()) {
      if (id !== slug) expect(everything, `${kind} ${slug}`).not.toContain(id);
    }
  }
  expect(await repo.run(source, 'plan')).toBe('Nothing to change. The server is as the files say.');

  const target = await server();
  await expect(repo.run(target, 'apply', '--yes')).rejects.toThrow(
    'connections/hook, at secrets.url: This server has no value for it yet. Set its variable.',
  );
  Object.assign(repo.env, {
    HOOK_URL: HOOK.url,
    HOOK_SECRET: HOOK.secret,
    SHOP_URL: DATABASE,
    CATALOGUE_URL: 'http://127.0.0.1:9/feed',
  });
  const before = revisionOf(target);
  await repo.run(target, 'apply', '--yes');

  const logged = (await target.app.store.readStream('config')).filter(
    ({ revision, metadata }) => revision > before && metadata.actor !== 'system',
  );
  expect(new Set(logged.map(({ metadata }) => metadata.correlationId)).size).toBe(1);
  expect(await repo.run(target, 'apply', '--yes')).toMatch(/^Nothing to change/);

  const copy = repository();
  await copy.run(target, 'pull');
  expect(copy.texts()).toEqual(pulled);
  expect((await target.fetch(picture.path)).status).toBe(200);
  expect(
    await target.graphql(`{
      broadcast(id: "weekly") { status } journey(id: "hello") { status }
      couponPool(id: "ten_off") { remaining } experience(id: "b") { status recipients }
    }`),
  ).toEqual({
    broadcast: { status: 'DRAFT' },
    journey: { status: 'PAUSED' },
    couponPool: { remaining: 0 },
    experience: { status: 'PUBLISHED', recipients: 'FUTURE' },
  });

  const ajv = addFormats(new Ajv());
  for (const [name, text] of Object.entries(pulled)) {
    const location = path.join(repo.folder, path.dirname(name), /schema=(.*)/.exec(text)[1]);
    const isValid = ajv.compile(JSON.parse(readFileSync(location, 'utf8')));
    expect(isValid(parse(text)) || isValid.errors, name).toBe(true);
    expect(isValid({ ...parse(text), nmae: 'x' })).toBe(false);
  }
});

test('every kind of object has files, but for keys and what other files declare', () => {
  const declared = new Set(Object.values(FOLDERS).map(({ kind }) => kind));
  expect(
    Object.keys(NOUNS)
      .filter((kind) => !declared.has(kind))
      .sort(),
  ).toEqual(['approvals', 'keys', 'prioritizations']);
});
