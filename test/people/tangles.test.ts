import fc from 'fast-check';
import { expect, test } from 'vitest';
import { orphan } from '../decisions/support.ts';
import { erase, forGood } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import { eventsWith } from './support.ts';

const RUNS = 20;

const user = fc.constantFrom('ana', 'bo', 'cy');
const cookie = fc.constantFrom('tablet', 'kiosk', 'phone');
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ userId: user, _uid: cookie }) },
  { weight: 4, arbitrary: fc.record({ _uid: cookie }) },
  { weight: 1, arbitrary: fc.record({ erased: user }) },
);

async function knownPeople(baton) {
  const { profiles } = await baton.graphql('{ profiles(first: 1000) { nodes { id fields } } }');
  const known = profiles.nodes.filter(({ fields }) => fields.userId);
  return Object.fromEntries(known.map((person) => [person.fields.userId, person]));
}

test('however devices are shared, an erasure takes all of one person and nothing of another', {
  timeout: 120_000,
}, async () => {
  // Few enough for cookies to drop off, and so change hands.
  const baton = await startBaton({ env: { BATON_LIMIT_IDENTIFIERS: '3' } });
  await orphan(baton, 'banner');
  const stories = fc.sample(fc.array(step, { minLength: 8, maxLength: 16 }), {
    seed: 2027,
    numRuns: RUNS,
  });

  for (const [run, steps] of stories.entries()) {
    for (const [index, { userId, _uid, erased }] of (steps as any[]).entries()) {
      baton.clock.jump(1_000);
      if (!erased) {
        const site = { url: `/page-${run}-${index}-` };
        await baton.track({
          event: 'view',
          userId: userId && userId + run,
          _uid: _uid + run,
          site,
        });
        await baton.decide({ key: '_uid', value: _uid + run });
        continue;
      }

      const { [erased + run]: person, ...others } = await knownPeople(baton);
      if (!person) continue;
      await erase(baton, erased + run);
      expect(await knownPeople(baton), JSON.stringify(steps)).toEqual(others);
      for (const page of person.fields.paths) expect(await eventsWith(baton, page)).toEqual([]);
    }
  }

  const everyone = await knownPeople(baton);
  await forGood(baton, async () => {
    await baton.clock.advance();
    expect(await knownPeople(baton)).toEqual(everyone);
  });
});
