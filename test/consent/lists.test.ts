import { expect, test } from 'vitest';
import { importFile, runImportOf } from '../import/support.ts';
import { ANA, BEN, DAY } from '../sends/shop.ts';
import { createExport, person, settle, startWithGold } from '../support/syncing.ts';
import { createTopic, openTopicShop, says } from './support.ts';

test('a column goes to a topic, and a misspelt channel is not taken for one', async () => {
  const { baton, consentOf } = await openTopicShop();
  const file = `Email,Letter,Sale opt-out\n${ANA},no,\n${BEN},yes,yes\n`;
  expect(await runImportOf(baton, file, '--map', 'Letter=profile.consent.emial')).toMatchObject({
    said: expect.stringContaining('Did you mean profile.consent.email?'),
  });

  const maps = ['Letter=profile.consent.news', 'Sale opt-out=profile.consent.offers'];
  await importFile(baton, file, ...maps.flatMap((map) => ['--map', map]));
  expect([await consentOf(ANA), await consentOf(BEN)]).toEqual([
    { news: false },
    { news: true, offers: false },
  ]);
});

test('the usual download carries topics and a pause to another server', async () => {
  const [from, to] = [await openTopicShop(), await openTopicShop()];
  const said = { news: false, offers: true, emailPausedUntil: '2027-05-01T00:00:00.000Z' };
  await from.baton.track(says(ANA, said), says(BEN, {}));

  await importFile(to.baton, await (await from.baton.fetch('/audiences/all/members.csv')).text());
  expect([await to.consentOf(ANA), await to.consentOf(BEN)]).toEqual([said, {}]);
});

test('an export leaves out those who refuse its topic, and the paused until their pause ends', async () => {
  const { baton, listed } = await startWithGold('webhook', ['ana', 'ben', 'cy']);
  await createTopic(baton, { name: 'News' });
  await createExport(baton, 'webhook', { topic: 'news' });
  await settle(baton);
  expect(listed()).toEqual(['ana', 'ben', 'cy']);

  await baton.track(
    person('ben', { consent: { news: false } }),
    person('cy', { consent: { emailPausedUntil: '2027-03-05T00:00:00Z' } }),
  );
  await baton.restart();
  await settle(baton);
  expect(listed()).toEqual(['ana']);

  await baton.clock.advance(4 * DAY);
  await settle(baton);
  expect(listed()).toEqual(['ana', 'cy']);
});

test.each(['webhook', 'sendgrid'])(
  'a topic that is given to a running %s export takes out those who had refused it',
  async (provider) => {
    const { baton, listed } = await startWithGold(provider, ['ana', 'ben']);
    const id = await createExport(baton, provider);
    await settle(baton);
    await baton.track(person('ben', { consent: { news: false } }));
    await settle(baton);

    await createTopic(baton, { name: 'News' });
    await baton.graphql(`mutation { updateExport(id: "${id}", input: { topic: "news" }) { id } }`);
    await settle(baton);
    expect(listed()).toEqual(['ana']);
  },
);
