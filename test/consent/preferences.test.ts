import { expect, test } from 'vitest';
import { ANA, BEN, DAY } from '../sends/shop.ts';
import { createTopic, openTopicShop, says, submit } from './support.ts';

/** Ana has had one mail. */
async function mailAna(experience: object = { topic: 'news' }, profile: object = {}) {
  const shop = await openTopicShop();
  await shop.baton.track({ event: 'identify', email: ANA, profile: { plan: 'gold', ...profile } });
  await shop.launch('letter', experience);
  await shop.baton.runJobs();
  return { ...shop, link: shop.linkTo(ANA, 'unsubscribe') };
}

const ONE_CLICK = 'List-Unsubscribe=One-Click';

test('a GET changes nothing, and shows the brand and nothing of the person', async () => {
  const { baton, link, settings } = await mailAna(undefined, { firstName: 'Anastasia' });
  await settings({ brand: { name: 'Tents & <Co>', color: '#aa0044' } });
  const before = await baton.profile(ANA);

  const html = await (await fetch(link)).text();
  expect(html).toContain('Tents &amp; &lt;Co&gt;');
  expect(html).toContain('background: #aa0044');
  expect(html).toContain('Unsubscribe from News');
  expect(html).not.toMatch(/Anastasia|ana@|<script/);
  expect(await baton.profile(ANA)).toEqual(before);
});

test('one click stops the topic that the mail had when it left, and counts once', async () => {
  const { baton, link, consentOf } = await mailAna();
  await baton.graphql(
    'mutation { updateExperience(id: "letter", input: { topic: "offers" }) { id } }',
  );

  await submit(link, ONE_CLICK);
  expect(await submit(link, ONE_CLICK)).toContain('You are unsubscribed from News.');
  expect(await consentOf(ANA)).toEqual({ news: false });
  expect(await baton.graphql('{ experience(id: "letter") { results { unsubscribes } } }')).toEqual({
    experience: { results: { unsubscribes: 1 } },
  });
});

test('one click stops all mail once its topic is deleted', async () => {
  const { baton, link, consentOf } = await mailAna();
  await baton.graphql(
    'mutation { updateExperience(id: "letter", input: { topic: null }) { id } deleteTopic(id: "news") { id } }',
  );
  await submit(link, ONE_CLICK);
  expect(await consentOf(ANA)).toEqual({ email: false });
});

test('saving changes only the topics that the page showed, and can turn one back on', async () => {
  const { baton, link, consentOf, grantsOf } = await mailAna();
  await createTopic(baton, { name: 'Later' });
  const shown = 'choice=save&shown=news&shown=offers';

  await submit(link, shown);
  expect(await consentOf(ANA)).toEqual({ news: false });
  expect(await submit(link, `${shown}&topic=news`)).toContain('Your choices are saved.');
  expect(await consentOf(ANA)).toEqual({ news: true });
  expect(await grantsOf(ANA)).toMatchObject([
    { key: 'news', method: 'PREFERENCE_PAGE', wording: 'News' },
  ]);
});

test('a link may be forwarded, so its yes to an opt-in topic has to be confirmed', async () => {
  const { baton, link, linkTo, consentOf, grantsOf } = await mailAna();
  const page = await submit(link, 'choice=save&shown=news&shown=offers&topic=offers');
  expect(await consentOf(ANA)).toEqual({ news: false });
  expect(page).toContain('To get Offers, use the link in our confirmation email.');

  await baton.runJobs();
  await submit(linkTo(ANA, 'confirm'));
  expect(await consentOf(ANA)).toEqual({ email: true, news: false, offers: true });
  expect(await grantsOf(ANA)).toContainEqual(
    expect.objectContaining({ key: 'offers', method: 'CONFIRMATION', wording: 'Offers' }),
  );
});

test('a pause keeps marketing away, can be shortened, and ends by itself', async () => {
  const { baton, link, launch, subjectsTo, sendsOf } = await mailAna();
  await submit(link, 'choice=pause-90');
  await submit(link, 'choice=resume');
  expect(await submit(link, 'choice=pause-30')).toContain('paused until March 31, 2027');

  await baton.runJobs(29 * DAY);
  await baton.track(says(ANA, { email: true }));
  await launch('during');
  await baton.runJobs();
  await baton.runJobs(DAY);
  await launch('after');
  await baton.runJobs();
  expect(subjectsTo(ANA)).toEqual(['letter', 'after']);
  expect((await sendsOf(ANA))[1].reason).toBe('The person has paused their mail until 2027-03-31.');
});

test('after a full opt-out, only the confirmation mail turns anything back on', async () => {
  const { baton, link, consentOf, linkTo } = await mailAna();
  await submit(link, 'choice=stop');
  const again = await submit(link, 'choice=save&shown=news&shown=offers&topic=offers');
  expect(again).toContain('Check your inbox');
  expect(await consentOf(ANA)).toEqual({ email: false, news: false });

  await baton.runJobs();
  await submit(linkTo(ANA, 'confirm'));
  expect(await consentOf(ANA)).toEqual({ email: true, news: false, offers: true });
});

test("the page is in the person's language, or their browser's, or English", async () => {
  const { baton, link, linkTo } = await mailAna(undefined, { language: 'de_AT' });
  await baton.track(says(BEN, {}));
  await baton.runJobs();
  const set = `mutation ($language: String!, $texts: [PageTextInput!]!) {
    setPageTexts(language: $language, texts: $texts) { previewUrl } }`;
  const texts = (text: string) => [
    { key: 'unsubscribeTopic', text },
    { key: 'topic.news.name', text: '<Neues>' },
  ];
  await baton.graphql(set, { language: 'de', texts: texts('{topic} abbestellen') });
  await baton.graphql(set, { language: 'fr', texts: texts('Quitter {topic}') });
  expect(await baton.refusal(set, { language: 'de', texts: texts('{thema}') })).toMatchObject({
    field: 'texts.0.text',
  });

  const button = async (url: string, language: string) => {
    const html = await (await fetch(url, { headers: { 'accept-language': language } })).text();
    return /One-Click">(.*?)</.exec(html)[1];
  };
  const bens = linkTo(BEN, 'unsubscribe');
  expect(await button(link, 'fr')).toBe('&lt;Neues&gt; abbestellen');
  expect(await button(bens, 'nb, fr;q=0.8')).toBe('Quitter &lt;Neues&gt;');
  expect(await button(bens, '*')).toBe('Unsubscribe from News');
});
