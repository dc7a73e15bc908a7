import { expect, test } from 'vitest';
import { mail, openShop, PUBLISH } from './shop.ts';

const RETRAIN = `mutation ($size: Int!, $confirm: Boolean! = false) {
  retrainLookalike(id: "alike", size: $size, confirm: $confirm) { id }
}`;
const TOO_MANY = { code: 'LIMIT_EXCEEDED', limit: 'unconfirmedSends' };

async function shopWithLookalike(size: number) {
  const shop = await openShop({ env: { BATON_LIMIT_UNCONFIRMED_SENDS: '5' } });
  const people = Array.from({ length: 280 }, (_, n) => ({
    event: 'identify',
    email: `p${n}@example.com`,
    profile: {
      plan: n < 140 ? 'gold' : 'free',
      hobby: n % 7 > 0 === n < 140 ? 'sailing' : 'chess',
    },
  }));
  await shop.baton.track(...people);
  await shop.baton.graphql(
    'mutation ($input: CreateLookalikeInput!) { createLookalike(input: $input) { id } }',
    { input: { name: 'Alike', seed: 'gold', size } },
  );
  await shop.baton.createExperience(mail('offer', { audience: 'alike' }));
  return shop;
}

test('retraining a lookalike that a mail targets is held to the limit on sends', async () => {
  const { baton, publish, recipients } = await shopWithLookalike(3);
  await baton.runJobs();
  await publish('offer');
  await baton.graphql(RETRAIN, { size: 3 });
  await baton.runJobs();

  expect(await baton.refusal(RETRAIN, { size: 20 })).toMatchObject({ ...TOO_MANY, count: 20 });
  await baton.runJobs();
  expect(recipients()).toHaveLength(3);

  await baton.graphql(RETRAIN, { size: 20, confirm: true });
  // What has been confirmed does not hold up other changes.
  await baton.createAudience('free', 'FILTER plan = "free"');
  await baton.runJobs();
  expect(recipients()).toHaveLength(20);
});

test.each(['BOTH', 'FUTURE'])(
  'so is publishing to %s members of a lookalike whose first model is yet to come',
  async (recipients) => {
    const { baton } = await shopWithLookalike(20);
    const refusal = await baton.refusal(PUBLISH, { id: 'offer', recipients });
    expect(refusal).toMatchObject({ ...TOO_MANY, count: 20 });
  },
);
