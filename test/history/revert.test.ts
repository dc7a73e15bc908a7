import { expect, test } from 'vitest';
import { DAY_MS } from '../../src/domain/common/time.ts';
import { startBaton } from '../support/baton.ts';
import { history, purchase, updateAudience, updateExperience } from './support.ts';

const AUDIENCE =
  'name description filter rules { ruleSets { connector rules { field excluded } } }';

test.each([
  ['FilterQL', 'FILTER OR (totalSpent >= 100, AND (INCLUDE all, email LIKE "*@example.com"))'],
  [
    'rule sets',
    {
      ruleSets: [
        { connector: 'OR', rules: [{ field: 'totalSpent', operator: 'AT_LEAST', value: 100 }] },
        {
          rules: [
            { field: 'lastPurchase', operator: 'BEFORE', value: '2020-01-01', excluded: true },
          ],
        },
      ],
    },
  ],
])('an audience written in %s goes back to a version, as a new one', async (_form, rules) => {
  const baton = await startBaton();
  await baton.track(purchase('ana', 100), purchase('ben', 5));
  const id = await baton.createAudience('big', rules);
  const { audience } = await baton.graphql(`{ audience(id: "big") { ${AUDIENCE} } }`);
  await updateAudience(baton, 'big', {
    name: 'Oops',
    description: 'x',
    rules: { filter: 'FILTER *' },
  });
  expect(await baton.size('big')).toBe(2);

  const revert = `mutation { revertAudience(id: "big", version: 1) { version ${AUDIENCE} } }`;
  expect((await baton.graphql(revert)).revertAudience).toEqual({ ...audience, version: 3 });
  expect(await baton.size('big')).toBe(1);

  await baton.graphql(revert);
  expect((await history(baton, { subject: id })).nodes.map(({ version }) => version)).toEqual([
    1, 2, 3,
  ]);
});

test("a revert is judged by today's rules", async () => {
  const baton = await startBaton();
  const revert = (id, args) => `mutation { revertAudience(id: "${id}", ${args}) { expiresAt } }`;
  await baton.createAudience('a', 'FILTER EXISTS email');
  await baton.createAudience('b', 'FILTER INCLUDE a');
  await updateAudience(baton, 'b', {
    rules: { filter: 'FILTER *' },
    expiresAt: '2027-03-02T00:00:00Z',
  });
  await updateAudience(baton, 'b', { expiresAt: null });
  await updateAudience(baton, 'a', { rules: { filter: 'FILTER INCLUDE b' } });

  expect((await baton.refusal(revert('b', 'version: 1'))).message).toMatch(/itself|cycle/);
  await baton.graphql('mutation { deleteAudiences(ids: ["a"]) }');
  expect((await baton.refusal(revert('b', 'version: 1'))).message).toContain(
    '"a", which is deleted',
  );

  expect(await baton.refusal(revert('b', 'version: 9'))).toMatchObject({ field: 'version' });
  expect((await baton.refusal(revert('b', 'version: 2, expectedVersion: 2'))).code).toBe(
    'CONFLICT',
  );
  expect((await baton.refusal(revert('all', 'version: 1'))).message).toContain('read-only');
  expect((await (await baton.as('VIEWER')).refusal(revert('b', 'version: 2'))).code).toBe(
    'FORBIDDEN',
  );

  await baton.clock.advance(2 * DAY_MS);
  expect((await baton.graphql(revert('b', 'version: 2'))).revertAudience.expiresAt).toBeNull();
});

test('an experience gets its content back, and stays published', async () => {
  const baton = await startBaton();
  const detail = { headline: 'Hi' };
  await baton.createExperience({ name: 'Hello', vehicle: { provider: 'web', detail } });
  await baton.publish('hello');
  await updateExperience(baton, 'hello', {
    audience: 'all',
    cap: { count: 1 },
    vehicle: { detail: { headline: 'Typo' }, detailOverride: { body: 'More' } },
  });

  const { revertExperience } =
    await baton.graphql(`mutation { revertExperience(id: "hello", version: 1) {
    version status audience { id } cap { count } vehicle { detail detailOverride }
  } }`);
  expect(revertExperience).toEqual({
    version: 4,
    status: 'PUBLISHED',
    audience: null,
    cap: null,
    vehicle: { detail, detailOverride: null },
  });
});

test('a prioritization gets its weights back, among the campaigns of today', async () => {
  const baton = await startBaton();
  const ids = {};
  for (const name of ['a', 'b', 'c'])
    ids[name] = (await baton.createCampaign({ name, audience: 'all' })).id;
  await baton.graphql(`mutation {
    first: setPriority(entries: [{ id: "a", weight: 5 }, { id: "b", weight: 3 }]) { id }
    second: setPriority(entries: [{ id: "a", weight: 1 }, { id: "c", weight: 9 }]) { id }
    deleteCampaign(id: "b") { id }
  }`);

  const weightsAt = async (version) => {
    const { revertPrioritization } = await baton.graphql(`mutation {
      revertPrioritization(id: "account_priority", version: ${version}) { entries { id weight } }
    }`);
    return Object.fromEntries(revertPrioritization.entries.map(({ id, weight }) => [id, weight]));
  };
  expect(await weightsAt(2)).toEqual({ [ids.a]: 5, [ids.c]: 0 });
  expect(await weightsAt(1)).toEqual({ [ids.a]: 0, [ids.c]: 0 });
});
