import { expect, test } from 'vitest';
import { undo } from '../import/support.ts';
import { journeyShop, send } from '../journeys/support.ts';
import { ANA, BEN, DAY } from './shop.ts';

const bought = (email: string, total = 50) => ({
  event: 'purchase',
  email,
  transaction: { total },
});
const CY = 'cy@example.com';

test.each([
  ['a rule on events', 'DID "purchase" WITHIN 30 DAYS', 'NOT DID "purchase"'],
  ['arithmetic', 'doubled >= 100', 'NOT doubled >= 100'],
])('on %s, an import and its undo set off nothing', async (_kind, rule, opposite) => {
  const { baton, launch, journey, startImport, recipients } = await journeyShop();
  await baton.graphql(`mutation {
    createComputedField(input: { name: "Doubled", formula: { aggregate: ARITHMETIC, expression: "netSpent * 2" } }) { id }
  }`);
  await baton.track({ event: 'identify', email: ANA }, { event: 'identify', email: BEN });
  await baton.createAudience('buyers', `FILTER ${rule}`);
  await baton.createAudience('others', `FILTER ${opposite}`);
  await baton.runJobs(1000);
  for (const audience of ['buyers', 'others']) {
    await launch(`to_${audience}`, { audience }, { recipients: 'FUTURE' });
  }
  await journey({ trigger: { audience: 'buyers' }, steps: [send('step')] });
  await baton.runJobs(1000);

  const { id, rows, finish } = await startImport();
  const timestamp = '2027-02-28T12:00:00Z';
  // The second row buys under another id, and the third merges that buyer into Ben.
  await rows(
    { ...bought(ANA), timestamp },
    { event: 'purchase', userId: 'b', transaction: { total: 50 }, timestamp },
    { event: 'identify', userId: 'b', email: BEN },
  );
  expect(await finish()).toBe(2);
  await baton.runJobs(DAY);
  await undo(baton, id);
  await baton.runJobs(DAY);
  expect([await baton.size('others'), recipients()]).toEqual([2, []]);

  await baton.track(bought(ANA));
  await baton.runJobs(1000);
  expect(recipients()).toEqual([ANA, ANA]);
});

test.each(['DID "purchase"', 'top(netSpent, 50)'])(
  'an edit of a live audience to %s counts its sends and runs first',
  async (rule) => {
    const shop = await journeyShop({ env: { BATON_LIMIT_UNCONFIRMED_SENDS: '3' } });
    const { baton } = shop;
    await baton.track(bought(ANA), bought(BEN), { event: 'identify', email: CY });
    await shop.launch('mail');
    await shop.journey({ trigger: { audience: 'gold' }, steps: [send('step')] });
    await baton.runJobs(1000);

    const edit = `mutation ($filter: String, $confirm: Boolean! = false) {
      updateAudience(id: "gold", input: { rules: { filter: $filter } }, confirm: $confirm) { id }
    }`;
    const filter = `FILTER ${rule}`;
    expect(await baton.refusal(edit, { filter })).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      count: 4,
    });
    await baton.graphql(edit, { filter, confirm: true });
    await baton.runJobs(1000);
    expect(shop.recipients()).toEqual([ANA, ANA, BEN, BEN]);
  },
);
