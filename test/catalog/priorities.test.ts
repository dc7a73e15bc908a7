import { describe, expect, test } from 'vitest';
import {
  createCampaign,
  deleteCampaign,
  restoreCampaign,
} from '../../src/domain/campaign/commands.ts';
import { find, get } from '../../src/domain/catalog/lookup.ts';
import { candidatesOf, compareCandidates } from '../../src/domain/experience/candidates.ts';
import { createExperience, updateExperience } from '../../src/domain/experience/commands.ts';
import {
  deleteExperience,
  moveExperience,
  publishExperience,
  restoreExperience,
} from '../../src/domain/experience/lifecycle.ts';
import {
  createPrioritization,
  deletePrioritization,
  getGroup,
  setPriority,
  updatePrioritization,
} from '../../src/domain/prioritization/commands.ts';
import { weightsOf } from '../../src/domain/prioritization/weights.ts';
import { deleteStage, restoreStage } from '../../src/domain/stage/commands.ts';
import { bad, given, mail, NOON, spring, web } from './scenario.ts';

const weights = (byId) => Object.entries<number>(byId).map(([id, weight]) => ({ id, weight }));

function weightsIn(shop, stage) {
  const prioritization = find(shop.catalog, 'prioritizations', `${shop.stage(stage).id}_priority`);
  return prioritization?.entries.map(({ id, weight }) => [shop.experience(id).slug, weight]);
}

describe('prioritizations', () => {
  test('weights merge, and a publish keeps one that is set', () => {
    const shop = given(spring(), setPriority('one', weights({ modal: 5 })));
    shop.run(publishExperience('banner'));
    shop.run(publishExperience('modal'));
    expect(weightsIn(shop, 'one')).toEqual([
      ['modal', 5],
      ['banner', 0],
    ]);

    shop.when(setPriority('one', weights({ modal: 5 }))).emits();
  });

  test("a moved experience's entry goes along, at weight 0", () => {
    const shop = given(
      spring(),
      publishExperience('banner'),
      setPriority('one', weights({ banner: 5 })),
      moveExperience('banner', 'two'),
    );
    expect([weightsIn(shop, 'one'), weightsIn(shop, 'two')]).toEqual([[], [['banner', 0]]]);
  });

  test.each([
    ['campaigns', null, 'spring', deleteCampaign, restoreCampaign],
    ['stages', 'spring', 'two', deleteStage, restoreStage],
    ['experiences', 'one', 'modal', deleteExperience, restoreExperience],
  ] as const)(
    'restored %s have the weight that they last had',
    (kind, parent, slug, remove, restore) => {
      const shop = given(spring());
      const { id } = get(shop.catalog, kind, slug);

      for (const weight of [7, 0]) {
        shop.run(setPriority(parent, [{ id, weight }]));
        shop.run(remove(id));
        shop.run(restore(id));
        expect(weightsOf(shop.catalog, getGroup(shop.catalog, parent)).get(id) ?? 0).toBe(weight);
      }
    },
  );

  test('a deleted campaign leaves account_priority', () => {
    const shop = given(spring(), publishExperience('banner'), deleteCampaign('spring'));
    expect(shop.catalog.prioritizations.get('account_priority').entries).toEqual([]);
  });

  test.each([
    ['one', weights({ coupon: 1 }), bad('entries.0.id')],
    [null, weights({ one: 1 }), bad('entries.0.id')],
    ['one', weights({ banner: 1.5 }), bad('entries.0.weight')],
    ['one', [...weights({ banner: 1 }), ...weights({ banner: 2 })], bad('entries.1.id')],
    ['one', weights({ nope: 1 }), { code: 'NOT_FOUND', field: 'entries.0.id' }],
    ['nope', [], { code: 'NOT_FOUND', field: 'parent' }],
  ])('bad weights %# are refused', (parent, entries, facts) => {
    given(spring()).when(setPriority(parent, entries)).refuses(facts);
  });

  test('one is created once, replaced and deleted', () => {
    const input = { parent: 'one', slug: 'order', entries: weights({ banner: 2 }) };
    const shop = given(spring(), createPrioritization(input));
    shop.when(createPrioritization(input)).refuses({ code: 'CONFLICT', field: 'parent' });

    shop.run(updatePrioritization('order', { entries: weights({ modal: 1 }) }));
    expect(weightsIn(shop, 'one')).toEqual([['modal', 1]]);

    shop.when(deletePrioritization('order')).emits('PrioritizationDeleted');
    expect(weightsIn(shop, 'one')).toBeUndefined();
    shop.when(deletePrioritization('account_priority')).refuses(bad('id'));
  });
});

describe('candidates', () => {
  const slugs = ({ catalog }, filter = {}, now = NOON) =>
    candidatesOf(catalog, now, filter).map(({ experience }) => experience.slug);

  const publishedShop = () =>
    given(
      createExperience(web('Orphan')),
      spring(),
      createCampaign({
        name: 'Autumn',
        audience: 'all',
        stages: [{ name: 'Only', experiences: [mail('News')] }],
      }),
      ...['news', 'orphan', 'coupon', 'modal', 'banner'].map((id) => publishExperience(id)),
    );

  test('among equals: the older campaign, the earlier stage, orphans last', () => {
    expect(slugs(publishedShop())).toEqual(['banner', 'modal', 'coupon', 'news', 'orphan']);
  });

  test("a campaign's weight beats a stage's, which beats an experience's", () => {
    const shop = publishedShop();
    shop.run(setPriority('one', weights({ modal: 100 })));
    shop.run(setPriority('spring', weights({ two: 10 })));
    shop.run(setPriority(null, weights({ spring: -1 })));

    expect(slugs(shop)).toEqual(['news', 'coupon', 'modal', 'banner', 'orphan']);
    expect(candidatesOf(shop.catalog, NOON)[2]).toMatchObject({
      ancestorIds: [shop.campaign('spring').id, shop.stage('one').id],
      priority: { campaign: -1, stage: 0, experience: 100 },
    });
  });

  test('only equals of one stage tie', () => {
    const [banner, modal, coupon] = candidatesOf(publishedShop().catalog, NOON);

    expect(compareCandidates(banner, modal)).toBe(0);
    expect(compareCandidates(modal, coupon)).toBeLessThan(0);
  });

  test('they are filtered by vehicle and channel', () => {
    const shop = publishedShop();

    expect(slugs(shop, { channel: 'email' })).toEqual(['news']);
    expect(slugs(shop, { vehicle: 'sendgrid' })).toEqual(['news']);
    expect(slugs(shop, { vehicle: 'sendgrid', channel: 'web' })).toEqual([]);
  });

  test('one is a candidate from its start until its end', () => {
    const shop = given(spring(), publishExperience('banner', { startDate: 10, endDate: 20 }));
    const moments = [9, 10, 19, 20];

    expect(moments.map((now) => slugs(shop, {}, now).length)).toEqual([0, 1, 1, 0]);
  });

  test('its attributes are the detail under the override', () => {
    const vehicle = { detail: { a: { b: 1, c: 2 } }, detailOverride: { a: { c: 3 } } };
    const shop = given(spring(), updateExperience('banner', { vehicle }));
    shop.run(publishExperience('banner'));

    expect(candidatesOf(shop.catalog, NOON)[0].attributes).toEqual({ a: { b: 1, c: 3 } });
  });
});
