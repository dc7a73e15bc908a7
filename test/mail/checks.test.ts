import { expect, test } from 'vitest';
import { ANA, BEN, PUBLISH } from '../sends/shop.ts';
import { CHECKS, mailShop, person, text, vehicleOf } from './support.ts';

const messages = (checks) => checks.map(({ message }) => message);

test('a misspelt field refuses each way of going live, until it is confirmed', async () => {
  const { baton, publish } = await mailShop();
  const vehicle = vehicleOf({ html: '<p>Hello {{ fristName }},</p>' });
  const cause = 'Nobody has the field "fristName". Did you mean "firstName"?';

  await baton.createExperience({ name: 'hi', audience: 'gold', vehicle });
  await baton.graphql(
    `mutation ($vehicle: VehicleInput!) {
      createBroadcast(input: { name: "news", audience: "gold", variants: [$vehicle] }) { id }
      createJourney(input: {
        name: "flow", trigger: { audience: "gold" }, steps: [{ id: "a", send: { vehicle: $vehicle } }]
      }) { id }
    }`,
    { vehicle },
  );
  const ways = [
    [PUBLISH, { id: 'hi' }],
    ['mutation { startBroadcast(id: "news") { id } }'],
    ['mutation { publishJourney(id: "flow") { id } }'],
    [
      'mutation ($vehicle: VehicleInput!) { createTransactional(input: { name: "t", vehicle: $vehicle }) { id } }',
      { vehicle },
    ],
  ];
  for (const [mutation, variables] of ways) {
    expect((await baton.refusal(mutation, variables)).message).toContain(cause);
  }

  const { journey } = await baton.graphql(
    '{ journey(id: "flow") { problems { code severity stepId } } }',
  );
  expect(journey.problems).toEqual([{ code: 'MAIL_CHECK', severity: 'ERROR', stepId: 'a' }]);
  await publish('hi', { confirm: true });
  // An error that was confirmed does not stand in the way of the next edit.
  await baton.graphql(
    'mutation { updateExperience(id: "hi", input: { vehicle: { detailOverride: { subject: "New" } } }) { id } }',
  );
});

test("counts those of a draft's target who would see a gap", async () => {
  const { baton } = await mailShop();
  await baton.createAudience('oslo', 'FILTER city = "Oslo"');
  await baton.track(
    person(ANA, { firstName: 'Ana', city: 'Oslo', tier: 1 }),
    person(BEN),
    person('cy@example.com', { city: 'Oslo' }),
    person('di@example.com', { plan: 'free' }),
  );
  const blocks = [
    text('{{ firstName }} {{ purchaseCount }}', { id: 'all' }),
    text('{{ profile.tier }} {{ city }}', { id: 'some', audience: 'oslo' }),
    text('{{ city | default: "town" }}{% if lastName %}{{ lastName }}{% endif %}'),
    text('{% assign mine = 1 %}{% for line in cart.items %}{{ line.name }}{% endfor %}'),
    text('{{ mine }}'),
    { type: 'lines', source: 'cart' },
  ];
  await baton.createExperience({ name: 'hi', audience: 'gold', vehicle: vehicleOf({ blocks }) });

  const { experience } = await baton.graphql(
    `{ experience(id: "hi") { mailChecks { ${CHECKS} } } }`,
  );
  expect(experience.mailChecks).toEqual([
    {
      code: 'MISSING_VALUE',
      severity: 'WARNING',
      message: '"firstName" is missing for 2 of the 3 who could get this, and has no fallback.',
      blockId: 'all',
      count: 2,
    },
    expect.objectContaining({ code: 'MISSING_VALUE', blockId: 'some', count: 1 }),
    expect.objectContaining({ code: 'NO_CART', count: 3 }),
  ]);
});

test('a field that may yet come is a warning, and so is a variable of another origin', async () => {
  const { checks } = await mailShop();
  const html = '{{ loyaltyTier }} {{ data.code }} {{ event.name }}';
  expect(await checks({ html })).toMatchObject(
    Array(3).fill({ code: 'UNKNOWN_FIELD', severity: 'WARNING' }),
  );
  expect(messages(await checks({ html }, { transactional: true }))).toEqual([
    'Nobody has the field "loyaltyTier".',
    '"event" is a journey\'s trigger, and is always empty in this mail.',
  ]);
});

test('finds links that lead nowhere, and no others', async () => {
  const { checks } = await mailShop();
  const links = (all: string[]) => ({
    html: all.map((href) => `<a href="${href}">x</a>`).join(''),
  });
  const good = [
    'https://a.example',
    'mailto:a@b.example',
    'tel:123',
    '#top',
    '{{ unsubscribeUrl }}',
  ];
  expect(await checks(links([...good, 'https://a.example/{{ email | default: 1 }}']))).toEqual([]);

  expect(
    messages(await checks(links(['', '/sale', 'www.a.example/x', 'a.example:80', 'https://']))),
  ).toEqual([
    'A link has no address.',
    'The link "/sale" is relative, and leads nowhere from a mailbox. Give it in full.',
    'The link "www.a.example/x" has no scheme. Start it with https://.',
    'The link "a.example:80" has no scheme. Start it with https://.',
  ]);
});

test('points at the block with no link, no alt text or nothing to show', async () => {
  const { checks } = await mailShop();
  const picture = { type: 'picture', id: 'hero', image: 'https://a.example/a.png' };
  const blocks = [
    { type: 'columns', columns: [[picture], [{ type: 'button', id: 'go', label: 'Go' }]] },
    { type: 'coupon', id: 'code' },
    { type: 'heading', id: 'title' },
    { type: 'picture', id: 'gone', image: '/pictures/abc.png', alt: 'Gone' },
  ];
  expect(await checks({ subject: ' ', blocks })).toMatchObject([
    { code: 'NO_SUBJECT', severity: 'ERROR' },
    { code: 'BAD_LINK', severity: 'ERROR', blockId: 'go' },
    { code: 'NO_POOL', severity: 'ERROR', blockId: 'code' },
    { code: 'NO_ALT_TEXT', severity: 'WARNING', blockId: 'hero' },
    { code: 'EMPTY_BLOCK', severity: 'WARNING', blockId: 'title' },
    { code: 'NO_PICTURE', severity: 'WARNING', blockId: 'gone' },
  ]);
});

test('measures the HTML with its tracked links, and says when nothing is tracked', async () => {
  const { checks } = await mailShop();
  const codes = async (detail) => (await checks(detail)).map(({ code }) => code);
  const link = '<a href="https://shop.example/a">a</a>';

  expect(await codes({ html: 'é'.repeat(50_000) })).toEqual([]);
  expect(await codes({ html: 'é'.repeat(53_000) })).toEqual(['CLIPPED']);
  expect(await codes({ html: link.repeat(600) })).toEqual(['CLIPPED']);
  expect(await codes({ text: 'Hello' })).toEqual(['TEXT_ONLY']);
  expect(await codes({ html: '{% if %}' })).toEqual(['CANNOT_RENDER']);
});

test('a pool that does not exist is an error, and a journey warns of an empty one', async () => {
  const { baton, checks } = await mailShop();
  const detail = { blocks: [{ type: 'coupon', pool: 'ten' }] };
  expect(messages(await checks(detail))).toEqual([
    'The mail names the coupon pool "ten", which does not exist.',
  ]);

  const { createJourney } = await baton.graphql(
    `mutation ($vehicle: VehicleInput!) {
      createCouponPool(input: { name: "ten", codes: [] }) { id }
      createJourney(input: {
        name: "flow", trigger: { audience: "gold" }, steps: [{ id: "a", send: { vehicle: $vehicle } }]
      }) { problems { code severity } }
    }`,
    { vehicle: vehicleOf(detail) },
  );
  expect(createJourney.problems).toEqual([{ code: 'NO_COUPON', severity: 'WARNING' }]);
});

test('one refusal names all that a yes would cover', async () => {
  const { baton } = await mailShop({ env: { BATON_LIMIT_UNCONFIRMED_SENDS: '1' } });
  await baton.track(person(ANA), person(BEN));
  const variants = ['{{ fristName }}', '<a href="">Go</a>'].map((html) => vehicleOf({ html }));
  await baton.graphql(
    `mutation ($variants: [VehicleInput!]!) {
      createBroadcast(input: { name: "news", audience: "gold", variants: $variants }) { id }
    }`,
    { variants },
  );
  expect(await baton.refusal('mutation { startBroadcast(id: "news") { id } }')).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    count: 2,
    mailErrors: [expect.stringContaining('"fristName"'), expect.stringContaining('no address')],
  });
});

test('a likely slip with a fallback is only a warning', async () => {
  const { checks } = await mailShop();
  const html = '{{ first_name | default: "x" }}{% if county %}{{ county }}{% endif %}';
  expect(await checks({ html })).toMatchObject(
    Array(2).fill({ code: 'MISSPELT_FIELD', severity: 'WARNING' }),
  );
});

test('refuses what would hide the footer, and snippets that multiply', async () => {
  const { checks, part } = await mailShop();
  const [snippet, divider] = [{ type: 'snippet', snippet: 'many' }, { type: 'divider' }];
  await part('SNIPPET', 'Many', Array(100).fill(divider));
  const faults = [
    [{ blocks: [{ type: 'html', html: '<p>Hi</p><!-- old' }, divider] }, 'never closes'],
    [{ html: '<style>p { color: red }' }, 'never closes'],
    [{ blocks: [snippet, snippet] }, 'at most 200 blocks'],
  ];
  for (const [detail, cause] of faults) {
    expect(await checks(detail)).toMatchObject([
      { code: 'CANNOT_RENDER', message: expect.stringContaining(cause) },
    ]);
  }
});
