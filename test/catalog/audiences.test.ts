import { describe, expect, test } from 'vitest';
import { isActive } from '../../src/domain/audience/audience.ts';
import { createAudience, updateAudience } from '../../src/domain/audience/commands.ts';
import { deleteAudiences } from '../../src/domain/audience/deletion.ts';
import { expireAudience, expiriesDue } from '../../src/domain/audience/expiry.ts';
import { deleteCampaign } from '../../src/domain/campaign/commands.ts';
import { allLive } from '../../src/domain/catalog/lookup.ts';
import { DEFAULT_LIMITS } from '../../src/domain/common/limits.ts';
import { createExperience } from '../../src/domain/experience/commands.ts';
import { publishExperience } from '../../src/domain/experience/lifecycle.ts';
import { updateStage } from '../../src/domain/stage/commands.ts';
import { bad, flagged, given, including, NOON, rulesOf, spring, web } from './scenario.ts';

const customSlugs = ({ catalog }) =>
  allLive(catalog, 'audiences').flatMap(({ kind, slug }) => (kind === 'CUSTOM' ? [slug] : []));
const conditions = (count) => rulesOf(...Array(count).fill({ field: 'a', operator: 'EXISTS' }));

describe('defining', () => {
  test('a rule holds on to an audience through a change of its slug', () => {
    const shop = given(flagged('a'), including('b', 'a'), updateAudience('a', { slug: 'first' }));
    expect(JSON.stringify(shop.audience('b').rule)).toContain(shop.audience('first').id);
  });

  test('a bad rule is named by its path', () => {
    given()
      .when(including('b', 'nope'))
      .refuses({ field: expect.stringMatching(/^rules\.ruleSets/) });
  });

  test.each(['all', 'banner_target'])('%s is read-only', (slug) => {
    const shop = given(spring(), publishExperience('banner'));

    shop.when(updateAudience(slug, { name: 'Mine' })).refuses(bad('id'), 'read-only');
    shop.when(deleteAudiences([slug], 'DELETE')).refuses(bad('ids'), 'read-only');
  });

  test('a cycle is refused with its path', () => {
    given(flagged('a'), including('b', 'a'), including('c', 'b'))
      .when(updateAudience('a', { rules: rulesOf({ audience: 'c', excluded: true }) }))
      .refuses(bad('rules'), '"a" → "c" → "b" → "a"');
  });

  test('the conditions limit counts nested audiences, also when one of those grows', () => {
    const shop = given(
      createAudience({ name: 'a', rules: conditions(600) }),
      createAudience({ name: 'b', rules: conditions(600) }),
      flagged('c'),
      including('outer', 'a', 'c'),
    );

    shop.when(including('both', 'a', 'b')).refuses({ limit: 'conditions' }, '"both"');
    shop.when(updateAudience('c', { rules: conditions(600) })).refuses({}, '"outer"');
  });

  test('a lowered limit does not hold up other changes', () => {
    given(createAudience({ name: 'big', rules: conditions(20) }))
      .set({ limits: { ...DEFAULT_LIMITS, conditions: 10 } })
      .when(flagged('small'))
      .emits('AudienceCreated');
  });
});

describe('deleting', () => {
  const chain = [flagged('a'), including('b', 'a'), including('c', 'b'), flagged('free')];

  test('REFUSE lists every kind of dependent', () => {
    const campaign = spring({}, {}, { conversionAudience: 'a' });

    given(...chain, campaign, createExperience(web('Hello', { audience: 'a' })))
      .when(deleteAudiences(['free', 'a'], 'REFUSE'))
      .refuses({
        code: 'IN_USE',
        dependents: [
          { kind: 'audience', name: 'b' },
          { kind: 'campaign', name: 'Spring' },
          { kind: 'experience', name: 'Hello' },
        ],
      });
  });

  test('audiences that only use each other go together', () => {
    expect(customSlugs(given(...chain, deleteAudiences(['a', 'b', 'c'], 'REFUSE')))).toEqual([
      'free',
    ]);
  });

  test('SKIP also keeps what a skipped audience uses', () => {
    const shop = given(...chain, deleteAudiences(['a', 'b', 'free'], 'SKIP'));
    expect(customSlugs(shop)).toEqual(['a', 'b', 'c']);
  });

  test('DELETE follows dependents through a campaign and its segments', () => {
    const shop = given(
      ...chain,
      spring({ audience: 'c' }),
      publishExperience('banner'),
      including('watchers', 'one_target'),
      deleteAudiences(['a'], 'DELETE'),
    );

    expect(customSlugs(shop)).toEqual(['free']);
    expect(allLive(shop.catalog, 'campaigns')).toEqual([]);
    expect(shop.experience('banner').status).toBe('UNPUBLISHED');
  });

  test('of a deletion and an attachment, the second is refused', () => {
    const deletion = deleteAudiences(['a'], 'REFUSE');
    const attachment = updateStage('one', { audience: 'a' });

    given(flagged('a'), spring(), attachment).when(deletion).refuses({ code: 'IN_USE' });
    given(flagged('a'), spring(), deletion).when(attachment).refuses({ code: 'NOT_FOUND' });
  });
});

describe('expiry', () => {
  const expiring = (name) => flagged(name, { expiresAt: NOON });
  const due = ({ catalog }, now = NOON) => expiriesDue(catalog, now).map(({ slug }) => slug);

  test('an audience expires on time, cannot be used then, and revives with a new date', () => {
    const shop = given(expiring('a'));
    expect([due(shop, NOON - 1), due(shop)]).toEqual([[], ['a']]);

    shop.when(expireAudience('a')).emits('AudienceExpired');
    expect(due(shop)).toEqual([]);
    shop.when(spring({ audience: 'a' })).refuses(bad('audience'), 'has expired');

    shop.run(updateAudience('a', { expiresAt: null }));
    expect(isActive(shop.audience('a'))).toBe(true);
  });

  test('one in use is blocked once, and expires when it is free', () => {
    const shop = given(expiring('a'), spring({ audience: 'a' }));

    shop.when(expireAudience('a')).emits('AudienceExpiryBlocked').when(expireAudience('a')).emits();
    expect(shop.audience('a')).toMatchObject({
      expiredAt: null,
      expiryBlockedBy: [{ kind: 'campaign', name: 'Spring' }],
    });

    shop.run(deleteCampaign('spring'));
    shop.when(expireAudience('a')).emits('AudienceExpired');
  });

  test('an expired audience blocks no other, and cannot revive on an expired one', () => {
    const outer = createAudience({ name: 'b', rules: rulesOf({ audience: 'a' }), expiresAt: NOON });
    const shop = given(expiring('a'), outer, expireAudience('b'));

    shop.when(expireAudience('a')).emits('AudienceExpired');
    shop.when(updateAudience('b', { expiresAt: null })).refuses(bad('rules'), '"a", which has');
  });
});
