import { expect, test } from 'vitest';
import { DAY_MS } from '../../src/domain/common/time.ts';
import { evaluate, parseExpression } from '../../src/domain/profile/computed/expression.ts';
import { memberIds, person, preview, purchase } from '../audiences/support.ts';
import { startBaton } from '../support/baton.ts';

const CREATE = `mutation ($name: String!, $formula: FormulaInput!) {
  createComputedField(input: { name: $name, formula: $formula }) { progress formula { expression } }
}`;
const UPDATE = `mutation ($id: ID!, $formula: FormulaInput!) {
  updateComputedField(id: $id, input: { formula: $formula }) { version }
}`;

const arithmetic = (expression: string) => ({ aggregate: 'ARITHMETIC', expression });
const recentOrders = (windowDays: number) => ({
  aggregate: 'COUNT',
  filter: 'FILTER event = "purchase"',
  windowDays,
});

test.each([
  ['a + b * 2', 16],
  ['(a + b) * 2', 26],
  ['a-b-1', 6],
  ['a / 5 / 2', 1],
  ['-a * -`odd name`', 1],
  ['`odd name` + 0.2', 0.3],
  ['round(a / b, 2)', 3.33],
  ['round(1.005, 2) + round(-2.5)', -1.99],
  ['min(a, b) - max(a, 20)', -17],
  ['min(1, a / (b - 3))', undefined],
  ['a + missing', undefined],
])('%s is %s', (text, expected) => {
  const values = { a: 10, b: 3, 'odd name': 0.1 };
  const tree = parseExpression(text, (field) => ({ field }));
  expect(evaluate(tree, ({ field }) => values[field])).toBe(expected);
});

test('arithmetic follows events, time and the fields that it reads, in rules and templates', async () => {
  const baton = await startBaton();
  await baton.track(purchase('ana', 30), purchase('ana', 70), purchase('ben', 20), person('cy'));
  await baton.graphql(CREATE, { name: 'basket', formula: arithmetic('netSpent / purchaseCount') });
  await baton.graphql(CREATE, { name: 'recent', formula: recentOrders(7) });
  await baton.graphql(CREATE, { name: 'older', formula: arithmetic('events.purchase - recent') });
  await baton.createAudience('big', 'FILTER basket >= 50');
  await baton.createAudience('old', 'FILTER older >= 2');
  expect(await memberIds(baton, 'big')).toEqual(['ana']);
  expect((await preview(baton, 'FILTER EXISTS older')).size).toBe(2);

  const vehicle = { provider: 'web', detail: { headline: 'About {{ profile.basket }} each' } };
  await baton.publish(await baton.createExperience({ name: 'Note', audience: 'big', vehicle }));
  const { decide } = await baton.graphql(
    'mutation { decide(input: { identity: { key: "userId", value: "ana" } }) { content } }',
  );
  expect(decide[0].content.headline).toBe('About 50 each');

  await baton.track(purchase('ben', 200), purchase('ana', 5));
  expect(await memberIds(baton, 'big')).toEqual(['ben']);
  expect((await preview(baton, 'FILTER basket = 35')).size).toBe(1);

  expect(await baton.size('old')).toBe(0);
  await baton.clock.advance(8 * DAY_MS);
  expect(await memberIds(baton, 'old')).toEqual(['ana', 'ben']);
  await baton.graphql(UPDATE, { id: 'recent', formula: recentOrders(30) });
  expect(await baton.size('old')).toBe(0);

  await baton.rebuild();
  expect((await baton.profile('ben')).fields).toMatchObject({ basket: 110, older: 0 });
  expect(
    await baton.refusal('mutation { deleteComputedField(id: "recent") { id } }'),
  ).toMatchObject({
    code: 'IN_USE',
  });
  expect(
    await baton.refusal(UPDATE, { id: 'recent', formula: arithmetic('netSpent') }),
  ).toMatchObject({
    code: 'IN_USE',
  });

  for (const [formula, message] of [
    [arithmetic('netSpent /'), 'Expected a field or a number but found the end.'],
    [arithmetic('netSpent % 2'), 'found "%" at character 10'],
    [arithmetic('sqrt(netSpent)'), 'one of the functions round, min, max'],
    [arithmetic('netSpnt * 2'), 'No profile has the field "netSpnt".'],
    [arithmetic('email + 1'), 'Arithmetic takes numbers.'],
    [arithmetic('basket * 2'), 'Write (netSpent / purchaseCount) in its place.'],
    [arithmetic('1 + 1'), 'at least one field'],
    [{ ...arithmetic('netSpent'), windowDays: 3 }, 'takes no "windowDays"'],
    [{ aggregate: 'COUNT', filter: 'FILTER top(item.value, 5)' }, 'is of people'],
  ] as const) {
    expect((await baton.refusal(CREATE, { name: 'bad', formula })).message).toContain(message);
  }
});
