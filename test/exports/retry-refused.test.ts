import { expect, test } from 'vitest';
import { createExport, exportOf, person, settle, startWithGold } from '../support/syncing.ts';

test('a retry sends the refused additions and removals, and nobody else', async () => {
  const { baton, mock, listed } = await startWithGold('webhook', ['ana', 'ben']);
  const id = await createExport(baton, 'webhook');
  const retry = async () =>
    (await baton.request(`mutation { retryRefused(id: "${id}") { id } }`)).extensions.changed;
  const refused = async () =>
    (await baton.graphql(`{ export(id: "${id}") { job { refused } } }`)).export.job.refused;
  await settle(baton);
  expect(await retry()).toEqual({ retryRefused: false });

  mock.failWhen(() => true, { status: 400 });
  await baton.track(person('ben', { plan: 'free' }), person('cy'), person('di'));
  await settle(baton);
  expect(await refused()).toBe(3);

  const callsBefore = mock.calls.length;
  expect(await retry()).toEqual({ retryRefused: true });
  await settle(baton);
  expect(mock.calls.length - callsBefore).toBe(3);

  mock.recover();
  await baton.rebuild();
  await settle(baton);
  expect(await refused()).toBe(3);

  const eventsBefore = mock.events.length;
  await retry();
  await settle(baton);
  expect(listed('ana', 'ben', 'cy', 'di')).toEqual(['ana', 'cy', 'di']);
  expect(mock.events.length - eventsBefore).toBe(3);
  expect((await exportOf(baton, id)).counts).toEqual({ synced: 3, pending: 0, failed: 0 });

  await baton.graphql(`mutation { resyncExport(id: "${id}") { id } }`);
  await settle(baton);
  expect(mock.events.length - eventsBefore).toBe(6);
});
