import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { ALLOW_PRIVATE, SYNCING_PROVIDERS, startConnected, startMock } from '../support/syncing.ts';

const CREATE =
  'mutation ($input: CreateConnectionInput!) { createConnection(input: $input) { id } }';
const UPDATE = `mutation ($settings: JSON) {
  updateConnection(id: "mailchimp", input: { settings: $settings }) { version settings }
}`;
const PUBLISH =
  'mutation ($id: ID!) { publishExperience(id: $id) { vehicle { connection { slug } } } }';

async function tested(baton, id) {
  const query = 'mutation ($id: ID!) { testConnection(id: $id) { ok message } }';
  return (await baton.graphql(query, { id })).testConnection;
}

describe('connections', () => {
  test.each(SYNCING_PROVIDERS)(
    '%s works after a restart, and its secrets show nowhere',
    async (provider) => {
      const { baton, mock, connection } = await startConnected(provider);
      await baton.restart();
      expect(await tested(baton, connection)).toMatchObject({ ok: true });

      const { connections } = await baton.graphql(
        '{ connections { provider settings secretNames } }',
      );
      const log = await baton.app.store.readAll(undefined, 1_000);
      const everything = JSON.stringify([connections, log, baton.logLines]);
      expect(connections[0].secretNames).not.toEqual([]);
      for (const name of connections[0].secretNames)
        expect(everything).not.toContain(mock.settings[name]);
    },
  );

  test.each([
    ['fax', {}, 'provider'],
    ['web', {}, 'provider'],
    ['mailchimp', [], 'settings'],
    ['mailchimp', {}, 'settings.apiKey'],
    ['webhook', { url: 'not a URL', secret: 'x' }, 'settings.url'],
  ])('%s with %j is refused', async (provider, settings, field) => {
    const baton = await startBaton();
    const refusal = await baton.refusal(CREATE, { input: { provider, name: 'A', settings } });
    expect(refusal).toMatchObject({ code: 'BAD_USER_INPUT', field });
  });

  test('a private address is refused when it is saved, and again when it is called', async () => {
    const { baton, mock, connection } = await startConnected('webhook');
    baton.env = {};
    await baton.restart();

    const input = { provider: 'webhook', name: 'Local', settings: mock.settings };
    expect(await baton.refusal(CREATE, { input })).toMatchObject({ field: 'settings.url' });
    const message = expect.stringContaining('BATON_ALLOW_PRIVATE_URLS');
    expect(await tested(baton, connection)).toEqual({ ok: false, message });
    expect(mock.calls).toEqual([]);
  });

  test('an update keeps the secrets that it omits, but not for another address', async () => {
    const { baton, mock } = await startConnected('mailchimp');
    const update = async (settings) => (await baton.graphql(UPDATE, { settings })).updateConnection;

    expect(await update({ baseUrl: mock.url })).toEqual({
      version: 1,
      settings: { baseUrl: mock.url },
    });
    await update({ apiKey: 'another-key-us19' });
    const { ok, message } = await tested(baton, 'mailchimp');
    expect([ok, message.includes('401'), message.includes('another-key')]).toEqual([
      false,
      true,
      false,
    ]);

    const other = await startMock('mailchimp', baton.clock);
    const refusal = await baton.refusal(UPDATE, { settings: { baseUrl: other.url } });
    expect(refusal).toMatchObject({ field: 'settings.apiKey' });
    await update(other.settings);
    expect(await tested(baton, 'mailchimp')).toMatchObject({ ok: true });
  });

  test('only an admin may save one', async () => {
    const { baton, mock } = await startConnected('webhook');
    const editor = await baton.as('EDITOR');
    const input = { provider: 'webhook', name: 'Mine', settings: mock.settings };
    expect(await editor.refusal(CREATE, { input })).toMatchObject({ code: 'FORBIDDEN' });
  });

  test('each provider describes its forms', async () => {
    const baton = await startBaton();
    const { providers } = await baton.graphql(`{
      providers { slug connectionForm { fields { name kind required secret choices defaultValue } } }
    }`);
    const fieldsOf = (slug) => providers.find((each) => each.slug === slug).connectionForm?.fields;

    expect(fieldsOf('web')).toBeUndefined();
    expect(fieldsOf('mailchimp')).toMatchObject([
      { name: 'apiKey', kind: 'TEXT', required: true, secret: true },
      { name: 'baseUrl', kind: 'URL', required: false, secret: false },
    ]);
    expect(fieldsOf('smtp')).toContainEqual(
      expect.objectContaining({ kind: 'NUMBER', defaultValue: 587 }),
    );
  });
});

describe("a vehicle's connection", () => {
  const mail = (name, connection?) => ({
    name,
    audience: 'all',
    vehicle: { provider: 'mailchimp', connection },
  });

  test("publishing needs one, and takes the provider's only one", async () => {
    const baton = await startBaton({ env: ALLOW_PRIVATE });
    const id = await baton.createExperience(mail('News'));
    expect(await baton.refusal(PUBLISH, { id })).toMatchObject({ field: 'vehicle.connection' });

    await baton.createConnection('mailchimp', (await startMock('mailchimp', baton.clock)).settings);
    const { publishExperience } = await baton.graphql(PUBLISH, { id });
    expect(publishExperience.vehicle.connection.slug).toBe('mailchimp');
  });

  test('with two, it has to be named, and has to be to the same provider', async () => {
    const { baton, mock } = await startConnected('mailchimp');
    await baton.createConnection('mailchimp', mock.settings, 'second');
    await baton.createConnection('webhook', { url: mock.url, secret: 'a secret' });

    const unnamed = await baton.createExperience(mail('News'));
    expect((await baton.refusal(PUBLISH, { id: unnamed })).message).toContain('Choose one');
    await baton.publish(await baton.createExperience(mail('Sale', 'second')));
    await expect(baton.createExperience(mail('Odd', 'webhook'))).rejects.toThrow(
      'not to mailchimp',
    );
    await expect(baton.createExperience(mail('Odd', 'third'))).rejects.toThrow('NOT_FOUND');
  });

  test('it cannot be deleted while an experience uses it', async () => {
    const { baton } = await startConnected('mailchimp');
    await baton.createExperience(mail('News'));
    const remove = 'mutation { deleteConnection(id: "mailchimp") { deletedAt } }';
    expect(await baton.refusal(remove)).toMatchObject({
      code: 'IN_USE',
      dependents: [{ name: 'News' }],
    });

    await baton.graphql('mutation { deleteExperience(id: "news") { id } }');
    await baton.graphql(remove);
    expect(await baton.graphql('{ connections { id } }')).toEqual({ connections: [] });
  });
});
