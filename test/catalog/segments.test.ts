import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isActive } from '../../src/domain/audience/audience.ts';
import { updateAudience } from '../../src/domain/audience/commands.ts';
import { deleteAudiences } from '../../src/domain/audience/deletion.ts';
import {
  deleteCampaign,
  restoreCampaign,
  updateCampaign,
} from '../../src/domain/campaign/commands.ts';
import { createExperience } from '../../src/domain/experience/commands.ts';
import { publishExperience } from '../../src/domain/experience/lifecycle.ts';
import { lowerGroup } from '../../src/domain/rules/walk.ts';
import { updateStage } from '../../src/domain/stage/commands.ts';
import { bad, flagged, given, including, rulesOf, spring, web } from './scenario.ts';

/** A person is an object of fields. */
function isIn(shop, id, person) {
  const holds = (rule) => {
    if (rule.type === 'everyone') return true;
    if (rule.type === 'group') return holds(lowerGroup(rule));
    if (rule.type === 'and') return rule.rules.every(holds);
    if (rule.type === 'or') return rule.rules.some(holds);
    if (rule.type === 'not') return !holds(rule.rule);
    if (rule.type === 'audience') return isIn(shop, rule.id, person);

    const value = rule.key ? person[rule.field]?.[rule.key] : person[rule.field];
    return rule.operator === 'EXISTS' ? Boolean(value) : value < rule.value;
  };
  return isActive(shop.audience(id)) && holds(shop.audience(id).rule);
}

/** The two targets of a stage, as the manual words them. */
const EXPECTED = {
  EXIT_ON_CONVERSION: (stages, i) =>
    stages.every(({ converted }) => !converted) &&
    (stages[i].hasAudience
      ? stages[i].inAudience && stages.slice(i + 1).every(({ inAudience }) => !inAudience)
      : stages.every(({ inAudience }) => !inAudience)),
  FUNNEL: (stages, i) =>
    (!stages[i].hasAudience || stages[i].inAudience) &&
    (i === 0 || stages[i - 1].converted) &&
    stages.slice(i).every(({ converted }) => !converted),
};

test.each(Object.keys(EXPECTED))('%s targets the right people in any campaign', (progression) => {
  const rarely = fc.integer({ min: 0, max: 4 }).map((roll) => roll === 0);
  const stage = fc.record({
    hasAudience: fc.boolean(),
    hasConversion: fc.boolean(),
    s: fc.boolean(),
    c: rarely,
    recorded: rarely,
  });

  const property = (stages, outsider, reachedGoal) => {
    const shop = given(
      ...['a', 'goal', ...stages.flatMap((_, i) => [`s${i}`, `c${i}`])].map((n) => flagged(n)),
      spring({
        audience: 'a',
        goal: 'goal',
        progression,
        stages: stages.map(({ hasAudience, hasConversion }, i) => ({
          name: `stage${i}`,
          audience: hasAudience ? `s${i}` : null,
          conversionAudience: hasConversion ? `c${i}` : null,
          experiences: [web(`e${i}`)],
        })),
      }),
      publishExperience('e0'),
    );

    const person = { a: !outsider, goal: reachedGoal, _converted: {} };
    const facts = stages.map(({ hasAudience, hasConversion, s, c, recorded }, i) => {
      Object.assign(person, { [`s${i}`]: s, [`c${i}`]: c });
      person._converted[shop.stage(`stage${i}`).id] = recorded;
      const converted = (hasConversion && c) || recorded;
      return { hasAudience, inAudience: hasAudience && s, converted };
    });

    expect(stages.map((_, i) => isIn(shop, `stage${i}_target`, person))).toEqual(
      stages.map((_, i) => !outsider && !reachedGoal && EXPECTED[progression](facts, i)),
    );
  };

  const stages = fc.array(stage, { minLength: 1, maxLength: 4 });
  fc.assert(fc.property(stages, rarely, rarely, property), { seed: 7, numRuns: 200 });
});

describe('an experience', () => {
  test("narrows its stage's target by its own audience", () => {
    const experiences = [web('Banner', { audience: 'vip' })];
    const campaign = spring({ audience: 'a' }, { experiences });
    const shop = given(flagged('a'), flagged('vip'), campaign, publishExperience('banner'));

    const people = [{ a: true, vip: true }, { a: true }, { vip: true }];
    expect(people.map((each) => isIn(shop, 'banner_target', each))).toEqual([true, false, false]);
  });

  test('as a web orphan targets everyone, and remembers whom it reached', () => {
    const shop = given(createExperience(web('Hello')), publishExperience('hello'));
    const reached = { _delivered: { [shop.experience('hello').id]: 1 } };

    expect(isIn(shop, 'hello_target', {})).toBe(true);
    expect([{}, reached].map((each) => isIn(shop, 'hello_decision', each))).toEqual([false, true]);
  });

  test('that lost its stage targets nobody until it is published again', () => {
    const shop = given(spring(), publishExperience('banner'), deleteCampaign('spring'));
    expect(isIn(shop, 'banner_target', {})).toBe(false);

    shop.run(publishExperience('banner'));
    expect(isIn(shop, 'banner_target', {})).toBe(true);
  });
});

test('the holdout is a share of the campaign, which stays in the targets', () => {
  const campaign = spring({ audience: 'a', holdoutPercent: 10 });
  const shop = given(flagged('a'), campaign, publishExperience('banner'));
  const drawing = (lot, a = true) => ({ a, _holdout: { [shop.campaign('spring').id]: lot } });

  const people = [drawing(9.9), drawing(10), drawing(0, false)];
  expect(people.map((each) => isIn(shop, 'spring_holdout', each))).toEqual([true, false, false]);
  expect(isIn(shop, 'banner_target', drawing(0))).toBe(true);

  shop.run(updateCampaign('spring', { holdoutPercent: 0 }));
  expect(isIn(shop, 'spring_holdout', drawing(0))).toBe(false);
});

test('a change regenerates only the segments whose definition it alters', () => {
  const shop = given(flagged('bought'), spring({ progression: 'FUNNEL' }));
  shop.when(updateStage('two', { conversionAudience: 'bought' })).emits('StageUpdated');
  shop.run(publishExperience('banner'));

  const [, ...segments] = shop.run(updateStage('two', { audience: 'bought' }));
  expect(segments).toMatchObject([
    { type: 'SegmentGenerated', subject: `${shop.stage('two').id}_fixed` },
  ]);

  shop.when(updateCampaign('spring', { name: 'May' })).emits('CampaignUpdated', 'AudienceUpdated');
  expect(shop.audience('spring_fixed').name).toBe('May (fixed)');
});

test('segments of owners with one slug get slugs of their own', () => {
  const shop = given(spring({ name: 'Banner' }, { name: 'Banner' }), publishExperience('banner'));

  expect(shop.audience('banner_target').ownerId).toBe(shop.stage('banner').id);
  expect(shop.audience('banner_target_2').ownerId).toBe(shop.experience('banner').id);
});

test.each([
  ['its audience', spring({ audience: 'x' })],
  ['its goal', spring({ goal: 'x' })],
  ["another stage's audience", spring({}, {}, { audience: 'x' })],
  ['a conversion audience', spring({}, {}, { conversionAudience: 'x' })],
])('a restored campaign that lost %s targets nobody', (_what, campaign) => {
  const shop = given(flagged('x'), campaign, publishExperience('banner'));
  const { id } = shop.campaign('spring');

  shop.run(deleteAudiences(['x'], 'DELETE'));
  shop.run(restoreCampaign(id));

  expect([{}, { x: true }].map((each) => isIn(shop, 'banner_target', each))).toEqual([
    false,
    false,
  ]);
  shop.when(publishExperience('banner')).refuses(bad('audience'), '"x" is deleted');
});

test('a cycle through a generated segment is refused with its path', () => {
  const shop = given(flagged('a'), spring({ audience: 'a' }), publishExperience('banner'));

  shop
    .when(updateAudience('a', { rules: rulesOf({ audience: 'one_fixed' }) }))
    .refuses(bad('rules'), '"a" → "One (fixed)" → "Spring (fixed)" → "a"');

  shop.run(including('Targeted', 'one_target'));
  shop.when(updateStage('two', { audience: 'targeted' })).refuses(bad('audience'), 'cycle');
});

test('a stage can convert on the delivery of its own experience', () => {
  given(spring(), publishExperience('banner'))
    .when(updateStage('one', { conversionAudience: 'banner_decision' }))
    .emits('StageUpdated', 'SegmentGenerated', 'SegmentGenerated');
});
