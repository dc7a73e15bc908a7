import { describe, expect, test } from 'vitest';
import { createExport, exportOf, person, settle, startWithGold } from '../support/syncing.ts';

const NAMES_FIRST = /First\\?" already exports to the same list/;

describe('a second export to one remote list', () => {
  test.each([
    ['mailchimp', { segmentName: 'Shared' }, { segmentName: 'shared' }],
    ['sendgrid', { listName: 'Shared' }, { listName: 'SHARED' }],
    ['sendgrid', { listId: 'a1' }, { listId: 'a1', listName: 'Unused' }],
    ['meta', { audienceId: '77' }, { audienceId: '77', source: 'PARTNER_PROVIDED_ONLY' }],
    ['meta', {}, { audienceName: 'gold (gold)' }],
    ['webhook', {}, {}],
  ])('is refused at %s for %j and %j, until the first is deleted', async (provider, a, b) => {
    const { baton } = await startWithGold(provider, []);
    const first = await createExport(baton, provider, { name: 'First', settings: a });
    const second = () => createExport(baton, provider, { purpose: 'SUPPRESS', settings: b });
    await expect(second()).rejects.toThrow(NAMES_FIRST);

    await baton.graphql(`mutation { deleteExport(id: "${first}") { id } }`);
    await second();
  });

  test('is refused when a publish would make it, but not on another connection', async () => {
    const { baton, mock } = await startWithGold('meta', []);
    const settings = { audienceName: 'Shared' };
    await createExport(baton, 'meta', { name: 'First', settings });
    const vehicle = { provider: 'meta', detail: settings };
    const id = await baton.createExperience({ name: 'ad', audience: 'gold', vehicle });
    await expect(baton.publish(id)).rejects.toThrow(NAMES_FIRST);

    await createExport(baton, await baton.createConnection('meta', mock.settings, 'Other'), {
      settings,
    });
  });

  test('sends nobody when only the provider can tell that an id and a name are one list', async () => {
    const { baton, listed } = await startWithGold('meta', ['ana']);
    const first = await createExport(baton, 'meta', { name: 'First' });
    await settle(baton);
    await baton.createAudience('free', 'FILTER plan = "free"');
    await baton.track(person('ben', { plan: 'free' }));

    const settings = baton.app.models.exports.listOf(first).list;
    const second = await createExport(baton, 'meta', { audience: 'free', settings });
    await settle(baton);
    expect(listed('ana', 'ben')).toEqual(['ana']);
    expect((await exportOf(baton, second)).job.error).toMatch(NAMES_FIRST);
  });
});
