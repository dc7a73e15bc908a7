import { expect, test } from 'vitest';
import { ANA, BEN } from '../sends/shop.ts';
import { mailShop, person, text, vehicleOf } from './support.ts';

const UPDATE = `mutation ($blocks: JSON, $confirm: Boolean! = false) {
  updateMailPart(id: "hours", input: { blocks: $blocks }, confirm: $confirm) { version }
}`;

async function shopWithParts() {
  const shop = await mailShop();
  await shop.part('SNIPPET', 'Hours', [text('Open until five')]);
  await shop.part('LAYOUT', 'Plain', [text('Above'), { type: 'content' }, text('Below')]);
  const blocks = [text('Own'), { type: 'snippet', snippet: 'hours' }];
  await shop.launch('news', { vehicle: vehicleOf({ layout: 'plain', blocks }) });
  return shop;
}

test('a change of a snippet or the brand reaches a live mail, also after a rebuild', async () => {
  const shop = await shopWithParts();
  const { baton } = shop;
  await baton.track(person(ANA));
  await baton.runJobs();
  await baton.graphql(UPDATE, { blocks: [text('Open until six')] });
  await shop.settings({ brand: { postalAddress: 'Bryggen 2' } });
  await baton.rebuild();
  await baton.track(person(BEN));
  await baton.runJobs();

  const start = (email: string) => shop.mailTo(email).text.replace(/\s+/g, ' ').split(' Unsub')[0];
  expect(start(ANA)).toBe('Above Own Open until five Below Fjell & Co, Storgata 1, 0155 Oslo');
  expect(start(BEN)).toBe('Above Own Open until six Below Fjell & Co, Bryggen 2');
});

test('a part in use stays, and cannot give a live mail an error unasked', async () => {
  const { baton } = await shopWithParts();
  for (const id of ['hours', 'plain']) {
    const refusal = await baton.refusal(`mutation { deleteMailPart(id: "${id}") { id } }`);
    expect(refusal).toMatchObject({ code: 'IN_USE', dependents: [{ name: 'news' }] });
  }

  const blocks = [text('Hi {{ fristName }}')];
  expect((await baton.refusal(UPDATE, { blocks })).message).toContain(
    '"news": In "Hours": Nobody has the field "fristName". Did you mean "firstName"?',
  );
  expect(await baton.refusal(UPDATE, { blocks: [text('{% if %}')], confirm: true })).toMatchObject({
    field: 'blocks.0.html',
  });
  await baton.graphql(UPDATE, { blocks, confirm: true });

  const { history } = await baton.graphql('{ history { nodes { type changes { field } } } }');
  expect(history.nodes.at(-1)).toEqual({ type: 'MailPartUpdated', changes: [{ field: 'blocks' }] });
});

test.each([
  ['LAYOUT', [text('No slot')], 'exactly one "content" block'],
  ['LAYOUT', [{ type: 'content', audience: 'gold' }], 'shown to everyone'],
  ['SNIPPET', [{ type: 'snippet' }], 'cannot hold another snippet'],
  ['SNIPPET', 'text', 'expected array'],
])('a %s that cannot work is refused (%#)', async (kind, blocks, cause) => {
  const { baton, CREATE_PART } = await mailShop();
  const refusal = await baton.refusal(CREATE_PART, { input: { name: 'Part', kind, blocks } });
  expect(refusal.message).toContain(cause);
});

test('a brand takes colours as people type them, and refuses what is none', async () => {
  const { baton, settings } = await mailShop();
  await settings({ brand: { color: ' F0A ' } });
  const { brand } = (await baton.graphql('{ settings { brand { color name } } }')).settings;
  expect(brand).toEqual({ color: '#ff00aa', name: 'Fjell & Co' });

  for (const [key, value] of Object.entries({
    color: 'red;x',
    logo: 'javascript:1',
    url: 'shop',
  })) {
    const input = `{ brand: { ${key}: "${value}" } }`;
    const refusal = await baton.refusal(`mutation { updateSettings(input: ${input}) { version } }`);
    expect(refusal.field).toBe(`brand.${key}`);
  }
});
