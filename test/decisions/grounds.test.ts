import { expect, test } from 'vitest';
import { DAY_MS } from '../../src/domain/common/time.ts';
import { person, redefine } from '../audiences/support.ts';
import { startBaton } from '../support/baton.ts';
import { decisions, eventsOfType, launch, web } from './support.ts';

const FILTER = `FILTER AND (plan = "gold", lastSeen > "now-1d", born < "2000-01-01", m.k = 4,
  tags INTERSECTS ("a"), geodistance(location, "59.9,10.7", 50), NOT EXISTS gone)`;

test('a decision logs values, and gives the same grounds after its rules and its person change', async () => {
  const baton = await startBaton();
  const traits = {
    plan: 'gold',
    born: '1961-03-04',
    m: { k: 4 },
    location: { lat: 60, lon: 10.7 },
  };
  await baton.track(
    person('ana', { ...traits, tags: ['a', 'b'] }),
    person('ben', { ...traits, tags: [...'abcdefghijkl'] }),
  );
  await baton.createAudience('gold', FILTER);
  await launch(baton, 'sale', [{ experiences: [web('offer')] }], { audience: 'gold' });
  const ids = [(await decisions(baton, 'ana'))[0].id, (await decisions(baton, 'ben'))[0].id];

  const [brief, worded] = (await eventsOfType(baton, 'ExperienceDelivered')).map(
    ({ data }) => data.why,
  );
  expect(brief).toMatchObject({ grounds: [], found: expect.arrayContaining([['plan', 'gold']]) });
  expect([worded.found, worded.grounds.length]).toEqual([undefined, 7]);

  await baton.clock.advance(3 * DAY_MS);
  await baton.track(person('ana', { plan: 'free' }));
  await redefine(baton, 'gold', 'FILTER plan = "platinum"');
  const query = 'query ($id: ID!) { decision(id: $id) { reasons } }';
  const [ofAna, ofBen] = await Promise.all(
    ids.map(async (id) => (await baton.graphql(query, { id })).decision.reasons),
  );

  const withoutTags = (reasons: string[]) => reasons.filter((each) => !each.includes('tags'));
  expect(ofBen.slice(1)).toEqual(worded.grounds);
  expect(withoutTags(ofAna)).toEqual(withoutTags(ofBen));
  expect(ofAna.join()).toContain('tags is ["a", "b"]');
});
