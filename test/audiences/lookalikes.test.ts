import { expect, test } from 'vitest';
import { areaUnderCurve } from '../../src/domain/audience/lookalike/auc.ts';
import { countRows } from '../../src/domain/rules/columns/bitset.ts';
import { startBaton, type TestBaton } from '../support/baton.ts';
import { addCustomers, audience, memberIds, person, preview, redefine } from './support.ts';

const STATE = `size filter lookalike {
  status error seed { slug }
  model { auc trainedOn heldOut leftOut features { description points rule { field key } } }
}`;

async function train(baton: TestBaton, input: object) {
  await baton.graphql(
    'mutation ($input: CreateLookalikeInput!) { createLookalike(input: $input) { id } }',
    {
      input: { name: 'Alike', seed: 'seed', ...input },
    },
  );
  expect(await audience(baton, 'alike', STATE)).toMatchObject({
    size: 0,
    lookalike: { status: 'TRAINING' },
  });
  await baton.runJobs();
  return audience(baton, 'alike', STATE);
}

test('it finds the chosen number of people like the seed, and a rebuild finds the same', async () => {
  const baton = await startBaton();
  await addCustomers(baton, 1_200);
  await baton.createAudience('buyers', 'FILTER purchaseCount >= 1');
  await baton.createAudience('seed', 'FILTER INCLUDE buyers');
  const { size, filter, lookalike } = await train(baton, { size: 100, source: 'ly_known_email' });
  const { model } = lookalike;

  expect({ size, filter, status: lookalike.status }).toEqual({
    size: 100,
    filter: null,
    status: 'READY',
  });
  expect(model.auc).toBeGreaterThan(0.7);
  expect(model.leftOut).toEqual(
    expect.arrayContaining(['purchaseCount', 'totalSpent', 'lastPurchase']),
  );
  expect(model.features.filter(({ description }) => /purchase|spent/i.test(description))).toEqual(
    [],
  );
  expect(
    (await preview(baton, 'FILTER AND (INCLUDE alike, OR (INCLUDE seed, NOT EXISTS email))')).size,
  ).toBe(0);

  const { rule } = [...baton.app.catalog.audiences.values()].at(-1);
  expect(countRows(await baton.app.models.selection.rowsMatching(rule))).toBe(100);
  const members = await memberIds(baton, 'alike');
  await baton.graphql('mutation { duplicateAudience(id: "alike", name: "Twin") { id } }');
  await baton.rebuild();
  expect([await memberIds(baton, 'alike'), await memberIds(baton, 'twin')]).toEqual([
    members,
    members,
  ]);

  const { explainMembership } = await baton.graphql(
    `{ explainMembership(audience: "alike", identity: { key: "userId", value: "${members[0]}" }) { rules { sentence } } }`,
  );
  expect(explainMembership.rules).toContainEqual({
    sentence: expect.stringMatching(/^scores over -?\d+: yes/),
  });
});

/**
 * Six in seven of the seed sail, and one in seven of the others. `colour` says nothing, and
 * `seedsOwned` only restates the seed.
 */
async function sailors() {
  const baton = await startBaton();
  const people = Array.from({ length: 840 }, (_, n) => {
    const isSeed = n < 280;
    const hobby = n % 7 > 0 === isSeed ? 'sailing' : 'chess';
    return person(`p${n}`, {
      isSeed,
      seedsOwned: isSeed ? 1 + (n % 3) : 0,
      hobby,
      colour: ['red', 'blue', 'green'][n % 3],
      firstName: isSeed ? 'Ana' : 'Ben',
    });
  });
  await baton.track(...people);
  await baton.createAudience('seed', 'FILTER isSeed');
  return baton;
}

test('the model finds a planted signal, splits a tie exactly, and goes on choosing', async () => {
  const baton = await sailors();
  const { size, lookalike } = await train(baton, { size: 33 });

  expect(size).toBe(33);
  expect(lookalike.model).toMatchObject({
    trainedOn: 672,
    heldOut: 168,
    leftOut: ['isSeed', 'seedsOwned'],
  });
  expect(lookalike.model.auc).toBeCloseTo(6 / 7, 1);
  expect(lookalike.model.features[0].rule.field).toBe('hobby');
  expect(JSON.stringify(lookalike.model)).not.toContain('Ana');
  expect((await preview(baton, 'FILTER AND (INCLUDE alike, hobby = "sailing")')).size).toBe(33);

  await baton.graphql('mutation { retrainLookalike(id: "alike", size: 200) { id } }');
  expect(await baton.size('alike')).toBe(33);
  await baton.runJobs();
  expect(await baton.size('alike')).toBe(200);
  await baton.track(person('new', { hobby: 'sailing' }));
  expect(await memberIds(baton, 'alike')).toContain('new');
});

test('without the signal, the AUC says that the model is no better than chance', async () => {
  const { lookalike } = await train(await sailors(), { size: 33, excludedFields: ['hobby'] });
  expect(Math.abs(lookalike.model.auc - 0.5)).toBeLessThan(0.05);
});

test('too small a seed fails visibly, and a lookalike holds on to its seed', async () => {
  const baton = await startBaton();
  await baton.track(person('ana', { vip: true }), person('ben'));
  await baton.createAudience('seed', 'FILTER vip');

  expect(await train(baton, { size: 10 })).toMatchObject({
    size: 0,
    lookalike: {
      status: 'FAILED',
      model: null,
      error: 'A model needs at least 25 people in the seed, and there are 1.',
    },
  });
  const { log } = await audience(baton, 'alike', 'log { nodes { type isError } }');
  expect(log.nodes).toEqual(
    expect.arrayContaining([
      { type: 'LookalikeFailed', isError: true },
      { type: 'JobRun', isError: false },
    ]),
  );

  expect(await baton.refusal('mutation { deleteAudiences(ids: ["seed"]) }')).toMatchObject({
    code: 'IN_USE',
  });
  await expect(redefine(baton, 'alike', 'FILTER *')).rejects.toThrow('Retrain it');
  await expect(redefine(baton, 'seed', 'FILTER INCLUDE alike')).rejects.toThrow('cycle');
  for (const [input, field] of [
    ['seed: "all", size: 1', 'source'],
    ['seed: "seed", size: 0', 'size'],
    ['seed: "no", size: 1', 'seed'],
  ]) {
    expect(
      await baton.refusal(`mutation { createLookalike(input: { name: "x", ${input} }) { id } }`),
    ).toMatchObject({ field });
  }
});

test('the AUC counts ordered pairs, and a tie as half', () => {
  expect(areaUnderCurve([3, 2], [2, 1])).toBe(3.5 / 4);
});

test('fields that only count the orders of a seed do not flatter its model', async () => {
  const baton = await startBaton();
  const formula = { aggregate: 'SUM', value: 'item.value', filter: 'FILTER event = "purchase"' };
  await baton.graphql(
    'mutation ($input: CreateComputedFieldInput!) { createComputedField(input: $input) { id } }',
    { input: { name: 'goods', formula } },
  );

  // Two in three of those with three orders sail, and one in three of the others.
  const events = Array.from({ length: 600 }, (_, n) => {
    const orders = n < 300 ? 3 + (n % 2) : 1 + (n % 2);
    const hobby = n % 3 > 0 === n < 300 ? 'sailing' : 'chess';
    return Array.from({ length: orders }, (_, order) => ({
      event: 'purchase',
      userId: `p${n}`,
      timestamp: `2027-02-1${order}T0${order}:00:00Z`,
      item: { category: `Shelf ${order}`, value: 10 + (n % 7) },
      profile: { hobby },
    }));
  });
  await baton.track(...events.flat());
  await baton.createAudience('seed', 'FILTER purchaseCount >= 3');
  const { model } = (await train(baton, { size: 50 })).lookalike;

  expect(model.auc).toBeCloseTo(2 / 3, 1);
  expect(model.leftOut).toEqual(expect.arrayContaining(['eventCount', 'scoreQuantity', 'goods']));
});
