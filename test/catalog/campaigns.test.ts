import { describe, expect, test } from 'vitest';
import {
  createCampaign,
  deleteCampaign,
  restoreCampaign,
  updateCampaign,
} from '../../src/domain/campaign/commands.ts';
import { experiencesOf, stagesOf } from '../../src/domain/catalog/lookup.ts';
import { createExperience } from '../../src/domain/experience/commands.ts';
import {
  moveExperience,
  publishExperience,
  reorderExperiences,
} from '../../src/domain/experience/lifecycle.ts';
import {
  deleteStage,
  reorderStages,
  restoreStage,
  updateStage,
} from '../../src/domain/stage/commands.ts';
import { createStage } from '../../src/domain/stage/creation.ts';
import { bad, given, including, mail, NOON, spring, web } from './scenario.ts';

const named = (name, more = {}) => createCampaign({ name, audience: 'all', ...more });

function tree({ catalog, campaign }, id = 'spring') {
  return stagesOf(catalog, campaign(id).id).map((stage) => [
    stage.slug,
    ...experiencesOf(catalog, stage.id).map(({ slug }) => slug),
  ]);
}

describe('creating', () => {
  test('a campaign comes with its stages and experiences, in order', () => {
    const shop = given(spring());

    expect(tree(shop)).toEqual([
      ['one', 'banner', 'modal'],
      ['two', 'coupon'],
    ]);
    expect(shop.campaign('spring')).toMatchObject({
      version: 1,
      createdAt: NOON,
      createdBy: 'ana',
      progression: 'EXIT_ON_CONVERSION',
    });
  });

  test.each([
    [{ name: '  ' }, bad('name')],
    [{ name: 'x'.repeat(201) }, bad('name')],
    [{ slug: 'Not a slug' }, bad('slug')],
    [{ holdoutPercent: 101 }, bad('holdoutPercent')],
    [{ cap: { count: 0 } }, bad('cap.count')],
    [{ cap: { count: 1, hours: 0 } }, bad('cap.hours')],
    [{ goal: 'nope' }, { code: 'NOT_FOUND', field: 'goal' }],
    [{ stages: [{ name: 'A' }, { name: '' }] }, bad('stages.1.name')],
    [{ stages: Array(101).fill({ name: 'A' }) }, { code: 'LIMIT_EXCEEDED', limit: 'stages' }],
    [
      { stages: [{ name: 'A', experiences: [web('B', { vehicle: { provider: 'fax' } })] }] },
      bad('stages.0.experiences.0.vehicle.provider'),
    ],
  ])('bad input %# names its field', (input, facts) => {
    given().when(spring(input)).refuses(facts);
  });

  test('a nested experience can wait for a later one', () => {
    const experiences = [mail('Second', { after: 'first' }), mail('First')];
    const shop = given(spring({}, { experiences }));

    expect(shop.experience('second')).toMatchObject({
      afterId: shop.experience('first').id,
      version: 1,
    });
  });
});

describe('slugs', () => {
  test.each([
    ['  Crème brûlée: 20% off! ', 'creme_brulee_20_off'],
    ["Mother's Day", 'mothers_day'],
    ['春', 'campaign'],
    ['__proto__', 'proto'],
  ])('"%s" becomes %s', (name, slug) => {
    expect(given(named(name)).campaign(slug).name).toBe(name.trim());
  });

  test('a generated one gets a suffix, and an explicit one is refused, when taken', () => {
    const shop = given(named('Sale'), named('Sale'));

    expect(shop.campaign('sale_2').id).not.toBe(shop.campaign('sale').id);
    shop.when(named('Other', { slug: 'sale' })).refuses({ code: 'CONFLICT', field: 'slug' });
    shop.when(updateCampaign('sale_2', { slug: 'sale' })).refuses({ code: 'CONFLICT' });
  });

  test("one cannot be another's id, even a deleted one's", () => {
    const shop = given(named('Sale'), deleteCampaign('sale'));
    shop.when(named('Other', { slug: 'id-1' })).refuses({ code: 'CONFLICT', field: 'slug' });
  });

  test('a deletion releases it, and a restore then gets a suffix', () => {
    const shop = given(named('Sale'), deleteCampaign('sale'), named('New', { slug: 'sale' }));

    shop.run(restoreCampaign('id-1'));
    expect(shop.campaign('id-1')).toMatchObject({ slug: 'sale_2', deletedAt: null });
  });
});

describe('updating', () => {
  test('the event holds only what changed, and null clears', () => {
    const shop = given(spring({ goal: 'smt_new' })).set({ now: NOON + 1, actor: 'ben' });

    const [event] = shop.run(
      updateCampaign('spring', { name: 'May', audience: 'all', goal: null }),
    );
    expect(event.data).toEqual({ name: 'May', goalId: null });
    expect(shop.campaign('spring')).toMatchObject({
      version: 2,
      createdBy: 'ana',
      updatedBy: 'ben',
      updatedAt: NOON + 1,
    });
  });

  test('changing nothing emits nothing', () => {
    given(spring())
      .when(updateCampaign('spring', { name: 'Spring', slug: 'spring' }))
      .emits()
      .when(updateStage('one', {}))
      .emits();
  });

  test('a stale version conflicts', () => {
    const shop = given(spring(), updateCampaign('spring', { name: 'May' }, 1));

    shop.when(updateCampaign('spring', { name: 'June' }, 1)).refuses({ code: 'CONFLICT' });
    shop.when(updateStage('one', { name: 'Uno' }, 2)).refuses({ code: 'CONFLICT' });
  });

  test('a campaign keeps an audience', () => {
    given(spring())
      .when(updateCampaign('spring', { audience: null }))
      .refuses(bad('audience'));
  });

  test('stages and experiences are added, reordered and moved', () => {
    const shop = given(
      spring(),
      createStage('spring', { name: 'Three', experiences: [web('Gift')] }),
      reorderStages('spring', ['three', 'one', 'two']),
      reorderExperiences('one', ['modal', 'banner']),
      moveExperience('coupon', 'one'),
      createExperience(web('Bar', { stage: 'three' })),
    );

    expect(tree(shop)).toEqual([
      ['three', 'gift', 'bar'],
      ['one', 'modal', 'banner', 'coupon'],
      ['two'],
    ]);
  });

  test.each([[['one']], [['one', 'two', 'one']], [['one', 'banner']]])(
    'the order %j is refused',
    (ids) => given(spring()).when(reorderStages('spring', ids)).refuses(bad('ids')),
  );
});

describe('deleting and restoring', () => {
  test('a deletion takes the stages and segments, and leaves unpublished orphans', () => {
    const shop = given(spring(), publishExperience('banner'));
    const [campaign, stage] = [shop.campaign('spring').id, shop.stage('one').id];

    shop.run(deleteCampaign('spring'));
    expect(shop.campaign(campaign).deletedAt).toBe(NOON);
    expect(shop.stage(stage).deletedAt).toBe(NOON);
    expect(shop.audience(`${stage}_target`).deletedAt).toBe(NOON);
    expect(shop.experience('banner')).toMatchObject({ status: 'UNPUBLISHED', stageId: null });
    expect(shop.experience('modal')).toMatchObject({ status: 'DRAFT', stageId: null });
    shop.when(updateCampaign(campaign, { name: 'May' })).refuses({ code: 'NOT_FOUND' });
  });

  test('a restore brings back what that deletion took, and nothing that has moved on', () => {
    const shop = given(spring(), publishExperience('banner'), deleteStage('two'));
    const { id } = shop.campaign('spring');
    const target = shop.audience('banner_target').rule;

    shop.run(deleteCampaign(id));
    shop.run(publishExperience('modal'));
    shop.run(restoreCampaign(id));

    expect(tree(shop)).toEqual([['one', 'banner']]);
    expect(shop.experience('banner').status).toBe('UNPUBLISHED');
    expect(shop.audience('banner_target').rule).toEqual(target);
    expect(shop.audience('one_target').deletedAt).toBeNull();
  });

  test('a stage comes back in its place, but not into a deleted campaign', () => {
    const shop = given(spring());
    const [campaign, stage] = [shop.campaign('spring').id, shop.stage('one').id];
    const before = tree(shop);

    shop.run(deleteStage(stage));
    shop.run(deleteCampaign(campaign));
    shop.when(restoreStage(stage)).refuses(bad('id'), 'Restore the campaign "Spring" first');

    shop.run(restoreCampaign(campaign));
    shop.run(restoreStage(stage));
    expect(tree(shop)).toEqual(before);
  });

  test('a campaign stays while a rule uses one of its segments', () => {
    given(spring(), publishExperience('banner'), including('Watchers', 'two_target'))
      .when(deleteCampaign('spring'))
      .refuses({ code: 'IN_USE', dependents: [{ kind: 'audience', name: 'Watchers' }] });
  });
});
