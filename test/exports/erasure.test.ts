import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { DAY_MS, MINUTE_MS } from '../../src/domain/common/time.ts';
import { createExport, person, settle, startWithGold } from '../support/syncing.ts';

async function eraseAna(baton) {
  const { eraseProfile } = await baton.graphql(
    'mutation { eraseProfile(identity: { key: "email", value: "ana@example.com" }) { id } }',
  );
  const query =
    'query ($id: ID!) { erasure(id: $id) { complete providers { status note connection { slug } } } }';
  return async () => (await baton.graphql(query, eraseProfile)).erasure;
}

function filesWithAna({ dataDir }) {
  const holdsHer = (name) => readFileSync(path.join(dataDir, name)).includes('ana@example.com');
  return readdirSync(dataDir).filter(holdsHer);
}

describe('erasing someone who was exported', () => {
  test.each([
    ['mailchimp', 'BY_HAND'],
    ['sendgrid', 'BY_HAND'],
    ['meta', 'REMOVED'],
    ['webhook', 'REMOVED'],
  ])(
    'takes them off the list at %s, also after a rebuild, and ends as %s',
    async (provider, status) => {
      const { baton, mock, listed } = await startWithGold(provider, ['ana', 'ben']);
      await createExport(baton, provider);
      await settle(baton);

      const erasure = await eraseAna(baton);
      expect(await erasure()).toMatchObject({
        complete: false,
        providers: [{ status: 'PENDING' }],
      });
      await baton.rebuild();
      await settle(baton);

      const settled = await erasure();
      expect(settled).toMatchObject({
        complete: true,
        providers: [{ status, connection: { slug: provider } }],
      });
      expect([listed(), filesWithAna(baton)]).toEqual([['ben'], []]);

      const calls = mock.calls.length;
      await baton.rebuild();
      await settle(baton);
      expect([await erasure(), mock.calls.length]).toEqual([settled, calls]);
    },
  );

  test.each(['pauseExport', 'deleteExport'])(
    'is not held up by %s, or by an import',
    async (mutation) => {
      const { baton, listed } = await startWithGold('meta', ['ana', 'ben']);
      const id = await createExport(baton, 'meta', { purpose: 'SUPPRESS' });
      await baton.runJobs();
      await baton.graphql(
        `mutation ($id: ID!) { ${mutation}(id: $id) { id } startImport(input: { name: "x" }) { id } }`,
        { id },
      );

      const erasure = await eraseAna(baton);
      await baton.runJobs();
      expect([listed(), (await erasure()).complete]).toEqual([['ben'], true]);
    },
  );

  test('is left to be done by hand, and the address deleted, if the provider stays away', async () => {
    const { baton, mock } = await startWithGold('webhook', ['ana']);
    await createExport(baton, 'webhook');
    await baton.runJobs();
    mock.failWhen(() => true);

    const erasure = await eraseAna(baton);
    await baton.runJobs(6 * DAY_MS);
    expect(await erasure()).toMatchObject({ complete: false });
    await baton.runJobs(DAY_MS);
    const note = expect.stringContaining('7 days');
    expect(await erasure()).toMatchObject({
      complete: true,
      providers: [{ status: 'BY_HAND', note }],
    });
    expect(filesWithAna(baton)).toEqual([]);
  });

  test('takes back what a call that was under way delivered', async () => {
    const { baton, mock, listed } = await startWithGold('webhook', ['ana', 'ben']);
    mock.hang();
    await createExport(baton, 'webhook');
    await baton.clock.advance();
    await mock.received(1);

    const erasure = await eraseAna(baton);
    mock.recover();
    await baton.runJobs();
    expect(await erasure()).toMatchObject({ complete: true, providers: [{ status: 'REMOVED' }] });
    expect([listed(), filesWithAna(baton)]).toEqual([['ben'], []]);
  });

  test('keeps them out of the rest of a batch', async () => {
    const { baton, mock } = await startWithGold('webhook', ['ben', 'ana', 'cy']);
    mock.hang();
    await createExport(baton, 'webhook');
    await baton.clock.advance();
    await mock.received(1);

    await eraseAna(baton);
    mock.recover();
    await baton.runJobs();
    expect(mock.events.map(({ data }) => data.identifiers.email)).toEqual([
      'ben@example.com',
      'cy@example.com',
    ]);
  });

  test('does not take a new sign-up off the list', async () => {
    const { baton, mock, listed } = await startWithGold('webhook', ['ana']);
    await createExport(baton, 'webhook');
    await baton.runJobs();
    const erasure = await eraseAna(baton);
    await baton.track(person('ana'));

    await baton.runJobs(MINUTE_MS);
    expect([listed(), (await erasure()).complete]).toEqual([['ana'], true]);
    expect(new Set(mock.events.map(({ id }) => id)).size).toBe(3);
  });
});
