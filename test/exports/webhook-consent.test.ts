import { expect, test } from 'vitest';
import { addressOf, evolveEntry } from '../../src/domain/export/entry.ts';
import { createExport, person, settle, startWithGold } from '../support/syncing.ts';

const UNSAID = { email: null, push: null, ads: null, web: null };
const UPDATE = `mutation ($id: ID!, $channel: OptOutChannel) {
  updateExport(id: $id, input: { optOutChannel: $channel }) { optOutChannel }
}`;

const dee = (email: string, more = {}) => ({ ...person('dee', more), userId: 'dee', email });

async function withOptOuts() {
  const started = await startWithGold('webhook', ['ana', 'ben', 'cy']);
  await started.baton.track(
    person('ben', { consent: { email: false } }),
    person('cy', { consent: { ads: false } }),
  );
  return started;
}

test.each([
  [{}, ['ana', 'cy']],
  [{ optOutChannel: 'ADS' }, ['ana', 'ben']],
  [{ optOutChannel: 'NONE' }, ['ana', 'ben', 'cy']],
  [{ purpose: 'SUPPRESS' }, ['ana', 'ben', 'cy']],
])('an export with %j lists %j', async (input, expected) => {
  const { baton, listed } = await withOptOuts();
  await createExport(baton, 'webhook', input);
  await settle(baton);
  expect(listed()).toEqual(expected);
});

test('an experience that syncs leaves out opt-outs, and one that sends carries them', async () => {
  const { baton, mock, listed } = await withOptOuts();
  for (const providerChannel of ['send', 'sync']) {
    const vehicle = { provider: 'webhook', providerChannel };
    await baton.publish(
      await baton.createExperience({ name: providerChannel, audience: 'gold', vehicle }),
    );
    await settle(baton);
  }
  expect(listed()).toEqual(['ana', 'cy']);
  expect(
    mock.events.filter(({ data }) => data.identifiers.email === 'ben@example.com'),
  ).toMatchObject([
    { type: 'experience.delivered', data: { consent: { ...UNSAID, email: false } } },
  ]);
});

test('a new choice of channel takes out and adds only the difference', async () => {
  const { baton, mock, listed } = await withOptOuts();
  const id = await createExport(baton, 'webhook');
  await settle(baton);
  expect(await baton.graphql(UPDATE, { id, channel: 'ADS' })).toEqual({
    updateExport: { optOutChannel: 'ADS' },
  });
  await settle(baton);

  expect(listed()).toEqual(['ana', 'ben']);
  expect(mock.events.slice(2)).toMatchObject([
    { type: 'audience.exited', data: { consent: { ...UNSAID, ads: false } } },
    { type: 'audience.entered', data: { consent: { ...UNSAID, email: false } } },
  ]);
});

test('a list with a channel of its own has no choice', async () => {
  const { baton } = await startWithGold('mailchimp', []);
  const id = await createExport(baton, 'mailchimp');
  expect(await baton.refusal(UPDATE, { id, channel: 'NONE' })).toMatchObject({
    field: 'optOutChannel',
  });
});

test('a changed address is announced once, and the exit carries it', async () => {
  const { baton, mock } = await startWithGold('webhook', []);
  await createExport(baton, 'webhook');
  for (const event of [dee('old@example.com'), dee('new@example.com')]) {
    await baton.track(event);
    await settle(baton);
  }
  await baton.rebuild();
  await settle(baton);
  await baton.track(dee('new@example.com', { plan: 'free' }));
  await settle(baton);

  const told = mock.events.map(({ type, data }) => [
    type,
    data.identifiers.email,
    data.previousIdentifiers?.email,
  ]);
  expect(told).toEqual([
    ['audience.entered', 'old@example.com', undefined],
    ['audience.entered', 'new@example.com', 'old@example.com'],
    ['audience.exited', 'new@example.com', undefined],
  ]);
});

test('a new address does not reuse the id of an entry whose answer was lost', async () => {
  const { baton, mock } = await startWithGold('webhook', []);
  await baton.track(dee('old@example.com'));
  mock.loseAnswerWhen(() => true);
  await createExport(baton, 'webhook');
  await baton.runJobs(1);
  mock.recover();
  await baton.track(dee('new@example.com'));
  await settle(baton);

  const [first, last] = [mock.events[0], mock.events.at(-1)];
  expect([first, last].map(({ data }) => data.identifiers.email)).toEqual([
    'old@example.com',
    'new@example.com',
  ]);
  expect(last.id).not.toBe(first.id);
});

test('people with no address leave one by one', async () => {
  const { baton, mock } = await startWithGold('webhook', []);
  const member = (userId, plan) => ({ event: 'identify', userId, profile: { plan } });
  await baton.track(member('1', 'gold'), member('2', 'gold'));
  await createExport(baton, 'webhook');
  await settle(baton);
  await baton.track(member('1', 'free'));
  await settle(baton);
  expect(mock.events.slice(2)).toMatchObject([{ type: 'audience.exited' }]);
});

test('an entry of release 0.1 is known by the address in its receipt, and so is not sent again', () => {
  const receipt = { identifiers: { email: 'ana@example.com' } };
  const data = { exportId: 'e', generation: 0, address: null, receipt };
  const entry = evolveEntry(
    undefined,
    { type: 'ExportEntryAccepted', data },
    { profileId: 'p', revision: 0, at: 0 },
  );
  expect(entry.address).toBe(addressOf({ field: () => 'ana@example.com' }, 'webhook'));
});
