import { describe, expect, test } from 'vitest';
import { MINUTE_MS } from '../../src/domain/common/time.ts';
import { erase } from '../history/support.ts';
import {
  createExport,
  exportOf,
  person,
  SYNCING_PROVIDERS,
  settle,
  startWithGold,
} from '../support/syncing.ts';

const IS_ADDING = {
  mailchimp: ({ body }) => body?.members_to_add !== undefined,
  meta: ({ method, path }) => method === 'POST' && path.endsWith('/users'),
  sendgrid: ({ method }) => method === 'PUT',
  webhook: () => true,
};

const IS_REMOVING = {
  mailchimp: ({ body }) => body?.members_to_remove !== undefined,
  meta: ({ method }) => method === 'DELETE',
  sendgrid: ({ method }) => method === 'DELETE',
  webhook: () => true,
};

const WAYS_OUT = {
  leaves: (baton) => baton.track(person('ana', { plan: 'free' })),
  'opts out': (baton) => baton.track(person('ana', { consent: { email: false, ads: false } })),
  'is erased': (baton) => erase(baton, 'ana@example.com'),
};

/** The provider has taken the first call that adds, and Baton has not heard so. */
async function loseFirstAnswer(provider: string, start = (baton) => createExport(baton, provider)) {
  const started = await startWithGold(provider, ['ana', 'ben']);
  started.mock.loseAnswerWhen(IS_ADDING[provider]);
  const id = await start(started.baton);
  await started.baton.runJobs();
  started.mock.recover();
  return { ...started, id };
}

async function catchUp(baton) {
  await settle(baton);
  await baton.runJobs(5 * MINUTE_MS);
  await settle(baton);
}

describe('after an add whose answer was lost', () => {
  const cases = SYNCING_PROVIDERS.flatMap((provider) =>
    Object.keys(WAYS_OUT).map((way) => [way, provider]),
  );

  test.each(cases)('someone who %s is taken off the list at %s', async (way, provider) => {
    const { baton, mock, listed, id } = await loseFirstAnswer(provider);
    mock.finishJobs?.();
    expect(listed()).toContain('ana');
    await WAYS_OUT[way](baton);
    if (way !== 'leaves') await baton.rebuild();
    await catchUp(baton);

    expect(listed()).toEqual(['ben']);
    expect((await exportOf(baton, id)).counts).toEqual({ synced: 1, pending: 0, failed: 0 });
  });

  test("a removal does not overtake the add in SendGrid's queue", async () => {
    const { baton, mock, listed } = await loseFirstAnswer('sendgrid');
    await WAYS_OUT.leaves(baton);
    await settle(baton);
    mock.finishJobs();
    await catchUp(baton);
    expect(listed()).toEqual(['ben']);
  });

  test('a webhook hears no exit of someone whose turn had not come', async () => {
    const { baton, mock } = await loseFirstAnswer('webhook');
    await baton.track(person('ben', { plan: 'free' }));
    await settle(baton);
    expect(mock.events.map(({ data }) => data.identifiers.email)).not.toContain('ben@example.com');
  });

  test('a refusal of the second try does not undo the first', async () => {
    const { baton, mock } = await loseFirstAnswer('webhook');
    mock.failCall(1, { status: 422 });
    await settle(baton);
    await WAYS_OUT.leaves(baton);
    await settle(baton);
    expect(mock.has('ana@example.com')).toBe(false);
  });

  test('nobody has had a delivery until the provider says so', async () => {
    const { baton } = await loseFirstAnswer('meta', async (baton) => {
      const input = { name: 'ad', audience: 'gold', vehicle: { provider: 'meta' } };
      return baton.publish(await baton.createExperience(input));
    });
    const state = async () => {
      const { experience } = await baton.graphql(`{ experience(id: "ad") {
        export { counts { synced pending } } decisionSegment { members { totalCount } }
      } }`);
      const { deliveries } = (await baton.profile('ana@example.com')).fields;
      return [experience.export.counts, experience.decisionSegment.members.totalCount, deliveries];
    };

    expect(await state()).toEqual([{ synced: 0, pending: 2 }, 0, undefined]);
    await baton.rebuild();
    expect(await state()).toEqual([{ synced: 0, pending: 2 }, 0, undefined]);
    await settle(baton);
    expect(await state()).toEqual([{ synced: 2, pending: 0 }, 2, { ad: 1 }]);
  });
});

test.each(SYNCING_PROVIDERS)(
  'someone who enters again after a removal whose answer was lost is back on the list at %s',
  async (provider) => {
    const { baton, mock, listed } = await startWithGold(provider, ['ana', 'ben']);
    const id = await createExport(baton, provider);
    await settle(baton);
    mock.loseAnswerWhen(IS_REMOVING[provider]);
    await WAYS_OUT.leaves(baton);
    await baton.runJobs();
    mock.recover();
    mock.finishJobs?.();
    expect(listed()).toEqual(['ben']);

    await baton.track(person('ana'));
    await baton.restart();
    await settle(baton);
    expect(listed()).toEqual(['ana', 'ben']);
    expect((await exportOf(baton, id)).counts).toEqual({ synced: 2, pending: 0, failed: 0 });
  },
);

test('each try of an exit carries the same webhook id', async () => {
  const { baton, mock } = await startWithGold('webhook', ['ana']);
  await createExport(baton, 'webhook');
  await baton.runJobs();
  mock.failCall(1);
  await WAYS_OUT.leaves(baton);
  await settle(baton);

  const [, first, second] = mock.calls.map(({ headers }) => headers['webhook-id']);
  expect(mock.calls).toHaveLength(3);
  expect(second).toBe(first);
});

test('someone who was refused at the first try is not removed', async () => {
  const { baton, mock } = await startWithGold('webhook', ['ana']);
  mock.refuse('ana@example.com');
  await createExport(baton, 'webhook');
  await baton.runJobs();
  await WAYS_OUT.leaves(baton);
  await baton.runJobs();
  expect(mock.calls).toHaveLength(1);
});
