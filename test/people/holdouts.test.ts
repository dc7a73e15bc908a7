import { expect, test } from 'vitest';
import { launch, people, web } from '../decisions/support.ts';
import { forGood, identify, uid, view } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';

const NAMES = people(16);

async function served(baton, identityOf = (name: string): any => name) {
  const answers = await Promise.all(NAMES.map((name) => baton.decide(identityOf(name))));
  return NAMES.filter((_, index) => answers[index].length > 0);
}

/** Each has an older account, and browses without signing in. */
async function visitorsWithAccounts() {
  const baton = await startBaton();
  await baton.track(...NAMES.map((userId) => view({ userId })));
  await baton.track(...NAMES.map((_uid) => view({ _uid })));
  await launch(baton, 'sale', [{ experiences: [web('offer')] }], { holdoutPercent: 50 });
  const signIn = () => baton.track(...NAMES.map((name) => identify({ userId: name, _uid: name })));
  return { baton, signIn };
}

test("a visitor's arm stays theirs when they sign in to an older account", async () => {
  const { baton, signIn } = await visitorsWithAccounts();
  const before = await served(baton, uid);
  baton.clock.jump(1_000);
  await served(baton);
  await signIn();

  await forGood(baton, async () => {
    expect(await served(baton)).toEqual(before);
    expect(await baton.size('sale_holdout')).toBe(NAMES.length - before.length);
  });
});

test('an account that was decided on first keeps its arm, until the holdout is turned off', async () => {
  const { baton, signIn } = await visitorsWithAccounts();
  const before = await served(baton);
  await served(baton, uid);
  await signIn();
  expect(await served(baton)).toEqual(before);

  await baton.graphql(
    'mutation { updateCampaign(id: "sale", input: { holdoutPercent: 0 }) { id } }',
  );
  expect(await served(baton)).toEqual(NAMES);
});
