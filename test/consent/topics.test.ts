import { expect, test } from 'vitest';
import { ANA, BEN, DAY, mail, openShop } from '../sends/shop.ts';
import { createTopic, openTopicShop, says } from './support.ts';

const CY = 'cy@example.com';
const DEE = 'dee@example.com';
const PEOPLE = [
  says(ANA, { news: false, offers: true }),
  says(BEN, {}),
  says(CY, { email: false, news: true, offers: true }),
];
const { vehicle } = mail('issue');

test('a message needs its channel and its topic, and unsaid is yes unless it is opt-in', async () => {
  const { baton, launch, subjectsTo, sendsOf } = await openTopicShop();
  await baton.track(...PEOPLE);
  await baton.createExperience(mail('draft', { audience: 'gold', topic: 'news' }));
  const { experience } = await baton.graphql(
    '{ experience(id: "draft") { topic { slug } reach { reachable noConsent } } }',
  );
  expect(experience).toEqual({ topic: { slug: 'news' }, reach: { reachable: 1, noConsent: 2 } });

  await launch('letter', { topic: 'news' });
  await launch('sale', { topic: 'offers' });
  await baton.runJobs();
  expect([ANA, BEN, CY].map(subjectsTo)).toEqual([['sale'], ['letter'], []]);
  expect((await sendsOf(BEN)).map(({ reason }) => reason)).toContain(
    'The person has not opted in to the topic "Offers".',
  );
});

test('a broadcast counts and skips those who do not want its topic, and so does its copy', async () => {
  const { baton, recipients } = await openTopicShop();
  await baton.track(...PEOPLE);
  const { createBroadcast } = await baton.graphql(
    `mutation ($input: CreateBroadcastInput!) {
      createBroadcast(input: $input) { experiences { id } reach { standing count } }
    }`,
    { input: { name: 'Issue', audience: 'gold', topic: 'news', variants: [vehicle] } },
  );
  expect(createBroadcast.reach.slice(0, 2)).toEqual([
    { standing: 'REACHABLE', count: 1 },
    { standing: 'NO_CONSENT', count: 2 },
  ]);
  const [{ id }] = createBroadcast.experiences;
  expect(
    await baton.refusal(
      `mutation { updateExperience(id: "${id}", input: { topic: null }) { id } }`,
    ),
  ).toMatchObject({ field: 'topic' });

  await baton.graphql('mutation { startBroadcast(id: "issue") { id } }');
  await baton.runJobs();
  expect(recipients()).toEqual([BEN]);
  expect(
    await baton.graphql('mutation { duplicateBroadcast(id: "issue") { topic { slug } } }'),
  ).toEqual({ duplicateBroadcast: { topic: { slug: 'news' } } });
});

test("a journey's step goes by its topic, live and in a rehearsal", async () => {
  const { baton, recipients } = await openTopicShop();
  const create = 'mutation ($input: CreateJourneyInput!) { createJourney(input: $input) { id } }';
  const input = (send: object) => ({
    input: { name: 'Hi', trigger: { event: { event: 'login' } }, steps: [{ id: 'a', send }] },
  });
  expect(
    await baton.refusal(create, input({ vehicle, topic: 'news', transactional: true })),
  ).toMatchObject({ code: 'BAD_USER_INPUT' });
  await baton.graphql(create, input({ vehicle, topic: 'news' }));
  await baton.graphql('mutation { publishJourney(id: "hi") { id } }');
  await baton.track(...PEOPLE, ...[ANA, BEN].map((email) => ({ event: 'login', email })));
  await baton.runJobs(DAY);
  expect(recipients()).toEqual([BEN]);

  const { rehearseJourney } = await baton.graphql(
    'mutation { rehearseJourney(id: "hi", from: "2027-03-01T00:00:00Z", to: "2027-03-02T00:00:00Z") { id } }',
  );
  await expect
    .poll(() => baton.graphql(`{ rehearsal(id: "${rehearseJourney.id}") { finished messages } }`))
    .toEqual({ rehearsal: { finished: true, messages: 1 } });
});

test('a key that is no topic is reported and kept, and counts once there is one', async () => {
  const { baton, launch, recipients } = await openShop();
  await baton.track(says(ANA, { 'Product News': 'no' }), says(BEN, { product_news: true }));
  const unknown = async () =>
    (await baton.graphql('{ unknownConsentKeys { key yes no } }')).unknownConsentKeys;
  expect(await unknown()).toEqual([{ key: 'product_news', yes: 1, no: 1 }]);

  await createTopic(baton, { name: 'Product news' });
  await baton.createAudience('no_news', 'FILTER consent.product_news = false');
  await launch('letter', { topic: 'product_news' });
  await baton.runJobs();
  expect([await unknown(), await baton.size('no_news'), recipients()]).toEqual([[], 1, [BEN]]);

  await baton.track(says(BEN, { product_news: false }));
  expect(await baton.size('no_news')).toBe(2);
});

test('no change to a topic lets in someone who said no', async () => {
  const { baton, launch, recipients } = await openTopicShop();
  await baton.track(...PEOPLE);
  await baton.createAudience('wants', 'FILTER NOT consent.news = false');
  await baton.createExperience(mail('draft', { topic: 'news' }));
  const remove = 'mutation { deleteTopic(id: "news") { id } }';

  expect(await baton.refusal(remove)).toMatchObject({ code: 'IN_USE' });
  expect(
    await baton.refusal('mutation { updateTopic(id: "news", input: { slug: "new" }) { id } }'),
  ).toMatchObject({ field: 'slug' });
  expect(
    await baton.refusal('mutation { createTopic(input: { name: "Texts", slug: "sms" }) { id } }'),
  ).toMatchObject({ field: 'slug' });

  await baton.graphql('mutation { deleteExperience(id: "draft") { id } }');
  await baton.graphql(remove);
  expect(await baton.size('wants')).toBe(2);
  await createTopic(baton, { name: 'News' });
  await launch('letter', { topic: 'news' });
  await baton.runJobs();
  expect(recipients()).toEqual([BEN]);
});

test('a no and a pause survive an old list, a merge, a new address, an erasure and a rebuild', async () => {
  const { baton, consentOf, startImport } = await openTopicShop();
  const said = { news: false, emailPausedUntil: '2027-05-01T00:00:00.000Z' };
  await baton.track(says(ANA, said), { event: 'identify', userId: 'u1' });
  await baton.clock.advance(DAY);
  const list = await startImport();
  await list.rows(says(ANA, { news: true, emailPausedUntil: null }));
  await list.finish();
  await baton.track({ event: 'login', userId: 'u1', email: ANA });
  const who = 'identity: { key: "userId", value: "u1" }';
  await baton.graphql(`mutation { updateProfile(${who}, input: { email: "${DEE}" }) { id } }`);
  expect(await consentOf(DEE)).toEqual(said);

  await baton.graphql(`mutation { eraseProfile(${who}) { id } }`);
  await baton.runJobs(DAY);
  await baton.track({ event: 'login', email: DEE });
  await baton.rebuild();
  expect(await consentOf(DEE)).toEqual(said);
});
