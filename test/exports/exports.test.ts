import { describe, expect, test } from 'vitest';
import { MINUTE_MS } from '../../src/domain/common/time.ts';
import { updateAudience } from '../history/support.ts';
import {
  createExport,
  exportOf,
  person,
  SYNCING_PROVIDERS,
  settle,
  startWithGold,
} from '../support/syncing.ts';

const CREATE = 'mutation ($input: CreateExportInput!) { createExport(input: $input) { id } }';
const optOut = (name) => person(name, { consent: { email: false, ads: false } });
const act = (baton, mutation, id) =>
  baton.graphql(`mutation ($id: ID!) { ${mutation}(id: $id) { id } }`, { id });
const told = (mock) =>
  mock.events.map(({ type, data }) => `${type.slice(9)} ${data.identifiers.email?.split('@')[0]}`);

describe.each(SYNCING_PROVIDERS)('an export to %s', (provider) => {
  test('sends the members, then entries and exits, and a rebuild calls nobody', async () => {
    const { baton, mock, listed } = await startWithGold(provider, ['ana', 'ben']);
    await baton.track(person('cy', { plan: 'free' }));
    const id = await createExport(baton, provider);
    await settle(baton);
    expect(listed('ana', 'ben', 'cy')).toEqual(['ana', 'ben']);

    await baton.track(person('cy'), person('ben', { plan: 'free' }));
    await settle(baton);
    expect(listed('ana', 'ben', 'cy')).toEqual(['ana', 'cy']);

    const calls = mock.calls.length;
    const before = await exportOf(baton, id);
    expect(before).toMatchObject({
      counts: { synced: 2, pending: 0 },
      job: { status: 'IDLE', backlog: 0 },
    });
    await baton.rebuild();
    await settle(baton);
    expect(mock.calls).toHaveLength(calls);
    expect(await exportOf(baton, id)).toEqual(before);
  });

  test('lists the one of five who is refused for good, and does not retry them', async () => {
    const { baton, mock, listed } = await startWithGold(provider, ['a', 'b', 'c', 'd', 'e']);
    mock.refuse('c@example.com');
    const id = await createExport(baton, provider);
    await settle(baton);

    expect(listed()).toEqual(['a', 'b', 'd', 'e']);
    expect(await exportOf(baton, id)).toMatchObject({
      counts: { synced: 4, failed: 1 },
      failures: {
        nodes: [
          {
            reason: expect.stringMatching(/\w \w/),
            profile: { fields: { email: 'c@example.com' } },
          },
        ],
      },
    });
    const calls = mock.calls.length;
    await baton.restart();
    await settle(baton);
    expect(mock.calls).toHaveLength(calls);
    if (provider === 'webhook')
      expect(told(mock)).toEqual(['entered a', 'entered b', 'entered d', 'entered e']);
  });
});

describe('who is sent', () => {
  test('a target list leaves out those who opt out, and a suppression list keeps them', async () => {
    const { baton, mock } = await startWithGold('meta', ['ana', 'ben', 'cy']);
    await baton.track(optOut('cy'));
    await createExport(baton, 'meta');
    await baton.runJobs();
    await createExport(baton, 'meta', { purpose: 'SUPPRESS' });
    const sizes = async () => {
      await baton.runJobs(1_000);
      return mock.audiences.map(({ name, rows }) => [name, rows.size]);
    };
    expect(await sizes()).toEqual([
      ['gold (gold)', 2],
      ['gold (suppress gold)', 3],
    ]);

    await baton.track(optOut('ben'));
    await baton.restart();
    expect((await sizes()).map(([, size]) => size)).toEqual([1, 3]);

    const timestamp = new Date(baton.clock.now()).toISOString();
    await baton.track({ ...person('cy', { consent: { ads: true } }), timestamp });
    expect((await sizes()).map(([, size]) => size)).toEqual([2, 3]);
  });

  test('requiring opt-in takes out those who never gave it', async () => {
    const { baton, listed } = await startWithGold('mailchimp', ['ana', 'ben']);
    await baton.track(person('ana', { consent: { email: true } }));
    await createExport(baton, 'mailchimp');
    await baton.runJobs();
    await baton.graphql(
      'mutation { updateSettings(input: { optInChannels: ["email"] }) { version } }',
    );
    await baton.runJobs();
    expect(listed()).toEqual(['ana']);
  });

  test('someone with no address is sent once they have one, and a new one replaces the old', async () => {
    const { baton, listed } = await startWithGold('mailchimp', []);
    const id = await createExport(baton, 'mailchimp');
    await baton.track({ event: 'identify', userId: '7', profile: { plan: 'gold' } });
    await baton.runJobs(1_000);
    expect((await exportOf(baton, id)).failures.nodes[0].reason).toContain('no valid email');

    await baton.track({ ...person('old'), userId: '7' });
    await baton.runJobs(1_000);
    expect(listed('old', 'new')).toEqual(['old']);
    await baton.track({ ...person('new'), userId: '7' });
    await baton.runJobs(1_000);
    expect(listed('old', 'new')).toEqual(['new']);
    expect((await exportOf(baton, id)).counts).toEqual({ synced: 1, pending: 0, failed: 0 });
  });

  test('a merge of two members is no exit, and their later exit takes out both', async () => {
    const { baton, mock } = await startWithGold('webhook', ['ana']);
    await baton.track({ event: 'identify', userId: '7', profile: { plan: 'gold' } });
    await createExport(baton, 'webhook');
    await baton.runJobs();

    await baton.track({ ...person('ana'), userId: '7' });
    await baton.rebuild();
    await baton.runJobs(1_000);
    expect(mock.events).toHaveLength(2);
    await baton.track(person('ana', { plan: 'free' }));
    await baton.runJobs();
    expect(told(mock).slice(2).sort()).toEqual(['exited ana', 'exited undefined']);
  });

  test('each entry and exit of one person has its own webhook id', async () => {
    const { baton, mock } = await startWithGold('webhook', ['ana']);
    await createExport(baton, 'webhook');
    for (const plan of ['gold', 'free', 'gold', 'free']) {
      await baton.track(person('ana', { plan }));
      await baton.runJobs();
    }
    expect(told(mock)).toEqual(['entered ana', 'exited ana', 'entered ana', 'exited ana']);
    expect(new Set(mock.events.map(({ id }) => id)).size).toBe(4);
  });

  test('a new definition is sent as a difference', async () => {
    const { baton, mock } = await startWithGold('webhook', ['ana', 'ben']);
    await baton.track(person('ana', { vip: true }), person('cy', { plan: 'free', vip: true }));
    await createExport(baton, 'webhook');
    await baton.runJobs();

    await baton.graphql(
      'mutation { updateAudience(id: "gold", input: { rules: { filter: "FILTER EXISTS vip" } }) { id } }',
    );
    await baton.runJobs();
    expect(told(mock).slice(2)).toEqual(['exited ben', 'entered cy']);
  });

  test('a view that grows old after a restart is exported as one exit', async () => {
    const { baton, mock } = await startWithGold('webhook', []);
    await baton.createAudience('recent', {
      ruleSets: [
        { rules: [{ field: 'lastEvent', key: 'view', operator: 'AFTER', value: 'now-7d' }] },
      ],
    });
    await createExport(baton, 'webhook', { audience: 'recent' });
    await baton.track({
      event: 'view',
      email: 'ana@example.com',
      timestamp: '2027-03-01T12:00:00Z',
    });
    await baton.runJobs();
    await baton.restart();

    await baton.clock.moveTo('2027-03-08T11:59:00Z');
    await baton.runJobs();
    expect(told(mock)).toEqual(['entered ana']);
    await baton.runJobs(2 * MINUTE_MS);
    await baton.restart();
    await baton.runJobs(MINUTE_MS);
    expect(told(mock)).toEqual(['entered ana', 'exited ana']);
  });
});

describe('controls', () => {
  test('a pause holds back entries and exits, but not an opt-out', async () => {
    const { baton, listed } = await startWithGold('mailchimp', ['ana', 'ben', 'cy']);
    const id = await createExport(baton, 'mailchimp');
    await baton.runJobs();
    await act(baton, 'pauseExport', id);

    await baton.track(person('ana', { plan: 'free' }), optOut('ben'), person('di'));
    await baton.runJobs();
    expect(listed('ana', 'ben', 'cy', 'di')).toEqual(['ana', 'cy']);
    await act(baton, 'resumeExport', id);
    await baton.runJobs();
    expect(listed('ana', 'ben', 'cy', 'di')).toEqual(['cy', 'di']);
  });

  test('a resync sends everyone again, with the new mapping, to a list made afresh', async () => {
    const { baton, mock, listed } = await startWithGold('mailchimp', ['ana']);
    const id = await createExport(baton, 'mailchimp', { mapping: [{ field: 'plan', as: 'PLAN' }] });
    await baton.runJobs();
    expect(mock.contacts.get('ana@example.com').merge_fields).toEqual({ PLAN: 'gold' });

    mock.segments.length = 0;
    await baton.graphql(
      'mutation ($id: ID!) { updateExport(id: $id, input: { mapping: [{ field: "events", key: "identify" }] }) { id } }',
      { id },
    );
    await act(baton, 'resyncExport', id);
    await baton.runJobs();
    expect(listed()).toEqual(['ana']);
    expect(mock.contacts.get('ana@example.com').merge_fields).toEqual({
      PLAN: 'gold',
      identify: 1,
    });
  });

  test('a resync keeps to its list after the audience is renamed', async () => {
    const { baton, mock, listed } = await startWithGold('mailchimp', ['ana', 'ben']);
    const id = await createExport(baton, 'mailchimp');
    await baton.runJobs();

    await updateAudience(baton, 'gold', { name: 'Best', slug: 'best' });
    await act(baton, 'resyncExport', id);
    await baton.track(optOut('ben'));
    await baton.runJobs();
    expect([mock.segments.length, listed()]).toEqual([1, ['ana']]);
  });

  test.each([
    ['mailchimp', 'segments'],
    ['sendgrid', 'lists'],
    ['meta', 'audiences'],
  ])('a resync keeps to its list after that is renamed at %s', async (provider, lists) => {
    const { baton, mock, listed } = await startWithGold(provider, ['ana', 'ben']);
    const id = await createExport(baton, provider);
    await settle(baton);

    mock[lists][0].name = 'Our best';
    await act(baton, 'resyncExport', id);
    await baton.track(optOut('ben'));
    await settle(baton);
    expect([mock[lists].length, listed('ana', 'ben')]).toEqual([1, ['ana']]);
  });

  test('one that is deleted and made again takes out those who left meanwhile', async () => {
    const { baton, listed } = await startWithGold('mailchimp', ['ana', 'ben', 'cy']);
    const first = await createExport(baton, 'mailchimp');
    await baton.runJobs();
    await act(baton, 'pauseExport', first);
    await act(baton, 'deleteExport', first);
    await baton.track(person('ben', { plan: 'free' }), optOut('cy'), person('di'));

    await createExport(baton, 'mailchimp', { name: 'Again' });
    await baton.runJobs();
    expect(listed('ana', 'ben', 'cy', 'di')).toEqual(['ana', 'di']);
    expect(await exportOf(baton, 'again')).toMatchObject({
      status: 'ACTIVE',
      counts: { synced: 2 },
    });
  });

  test('those whom an import has changed wait until it ends or is abandoned', async () => {
    const { baton, listed } = await startWithGold('webhook', ['ana']);
    const startImportOf = async (name: string) => {
      const started = await baton.graphql('mutation { startImport(input: { name: "x" }) { id } }');
      const { id } = started.startImport;
      await baton.graphql(
        'mutation ($id: ID!, $events: [JSON!]!) { importEvents(id: $id, events: $events) { accepted } }',
        { id, events: [person(name)] },
      );
      return id;
    };
    const importId = await startImportOf('ben');
    const id = await createExport(baton, 'webhook');
    await baton.runJobs(4 * MINUTE_MS);
    expect(listed('ana', 'ben')).toEqual(['ana']);
    expect((await exportOf(baton, id)).job.status).toBe('WAITING');
    await act(baton, 'finishImport', importId);
    await baton.runJobs();
    expect(listed('ana', 'ben')).toEqual(['ana', 'ben']);

    await startImportOf('cy');
    await baton.runJobs(4 * MINUTE_MS);
    expect(listed('cy')).toEqual([]);
    await baton.runJobs(MINUTE_MS);
    expect(listed('cy')).toEqual(['cy']);
  });

  test('it depends on its audience and connection, and shows in their lists', async () => {
    const { baton } = await startWithGold('webhook', ['ana']);
    const id = await createExport(baton, 'webhook');
    await baton.runJobs();
    const { audience } = await baton.graphql(
      '{ audience(id: "gold") { exports { id } jobs { kind } jobLog { nodes { status done } } } }',
    );
    expect(audience).toEqual({
      exports: [{ id }],
      jobs: [{ kind: 'export' }],
      jobLog: { nodes: [{ status: 'SUCCEEDED', done: 1 }] },
    });

    const inUse = { code: 'IN_USE', dependents: [{ kind: 'export', id }] };
    expect(await baton.refusal('mutation { deleteAudiences(ids: ["gold"]) }')).toMatchObject(inUse);
    expect(
      await baton.refusal('mutation { deleteConnection(id: "webhook") { id } }'),
    ).toMatchObject(inUse);
    await baton.graphql('mutation { deleteAudiences(ids: ["gold"], dependents: DELETE) }');
    expect(await baton.graphql('{ exports { id } jobs { id } }')).toEqual({
      exports: [],
      jobs: [],
    });
  });

  test('bad input is refused by name', async () => {
    const { baton, mock } = await startWithGold('meta', []);
    await baton.createConnection('smtp', {
      host: '127.0.0.1',
      port: Number(new URL(mock.url).port),
    });
    const refusal = (more) =>
      baton.refusal(CREATE, { input: { audience: 'gold', connection: 'meta', ...more } });

    expect(await refusal({ connection: 'smtp' })).toMatchObject({ field: 'connection' });
    expect(await refusal({ audience: 'nobody' })).toMatchObject({
      code: 'NOT_FOUND',
      field: 'audience',
    });
    expect(await refusal({ settings: { audienceId: '../me' } })).toMatchObject({
      field: 'settings.audienceId',
    });
    expect(await refusal({ mapping: [{ field: 'city' }] })).toMatchObject({
      field: 'mapping.0.as',
    });
    await createExport(baton, 'meta');
    expect(await refusal({})).toMatchObject({ code: 'CONFLICT' });
  });
});
