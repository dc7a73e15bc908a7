import { describe, expect, test } from 'vitest';
import { updateAudience } from '../../src/domain/audience/commands.ts';
import { updateCampaign } from '../../src/domain/campaign/commands.ts';
import { createExperience, updateExperience } from '../../src/domain/experience/commands.ts';
import {
  deleteExperience,
  detachExperience,
  moveExperience,
  publishExperience,
  restoreExperience,
  unpublishExperience,
} from '../../src/domain/experience/lifecycle.ts';
import { deleteStage } from '../../src/domain/stage/commands.ts';
import { bad, flagged, given, including, mail, NOON, spring, web } from './scenario.ts';

const withVehicle = (vehicle) =>
  createExperience({ name: 'Hello', vehicle: { provider: 'web', ...vehicle } });

describe('vehicles', () => {
  test('the channel and mode come with the provider', () => {
    const shop = given(withVehicle({ provider: 'sendgrid' }));
    expect(shop.experience('hello').vehicle).toMatchObject({ channel: 'email', mode: 'send' });

    shop.run(updateExperience('hello', { vehicle: { providerChannel: 'sync' } }));
    expect(shop.experience('hello').vehicle.mode).toBe('sync');
  });

  test.each([
    [{ aggression: 1.5 }, bad('vehicle.aggression')],
    [{ tactic: 'SHOUT' }, bad('vehicle.tactic')],
    [{ detail: ['a'] }, bad('vehicle.detail')],
    [{ providerChannel: 'sync' }, bad('vehicle.providerChannel')],
    [{ detail: { a: 'x'.repeat(300_000) } }, { code: 'LIMIT_EXCEEDED', limit: 'detail' }],
    [{ detail: JSON.parse(`${'{"a":'.repeat(33)}1${'}'.repeat(33)}`) }, { limit: 'nesting' }],
  ])('bad vehicle %# is refused', (vehicle, facts) => {
    given().when(withVehicle(vehicle)).refuses(facts);
  });

  test('an update merges into the override, unless it is told to replace it', () => {
    const shop = given(withVehicle({ detailOverride: { colors: { text: 'red' } } }));
    const overrideAfter = (vehicle) => {
      shop.run(updateExperience('hello', { vehicle }));
      return shop.experience('hello').vehicle.detailOverride;
    };

    const merged = { colors: { text: 'red', fill: 'blue' } };
    expect(overrideAfter({ detailOverride: { colors: { fill: 'blue' } } })).toEqual(merged);
    expect(overrideAfter({ aggression: 0.5 })).toEqual(merged);
    expect(overrideAfter({ cleanOverride: true })).toEqual(merged);
    expect(overrideAfter({ detailOverride: { a: 1 }, cleanOverride: true })).toEqual({ a: 1 });
    expect(overrideAfter({ detailOverride: null })).toBeNull();
  });

  test('a channel in place of a provider is answered with the providers', () => {
    given()
      .when(withVehicle({ provider: 'email' }))
      .refuses(bad('vehicle.provider'), 'web, sendgrid');
  });

  test('a published experience keeps its provider', () => {
    given(spring(), publishExperience('banner'))
      .when(updateExperience('banner', { vehicle: { provider: 'sendgrid' } }))
      .refuses(bad('vehicle'), 'Unpublish "Banner"');
  });
});

describe('publishing', () => {
  test('the first publish generates the segments, then the priorities', () => {
    const events = given(spring()).run(publishExperience('banner'));

    expect(events.map(({ type, data }) => `${type} ${data.name ?? ''}`.trim())).toEqual([
      'Published',
      'SegmentGenerated Spring (fixed)',
      'SegmentGenerated One (fixed)',
      'SegmentGenerated One (target)',
      'SegmentGenerated Two (fixed)',
      'SegmentGenerated Two (target)',
      'SegmentGenerated Banner (target)',
      'SegmentGenerated Banner (decision)',
      'PriorityChanged One (priority)',
      'PriorityChanged Spring (priority)',
      'PriorityChanged Account priority',
    ]);
  });

  test('draft, published, unpublished and published again', () => {
    const shop = given(spring()).when(unpublishExperience('banner')).emits();
    shop.run(publishExperience('banner', { endDate: NOON + 9 }));

    shop.when(publishExperience('banner', { endDate: NOON + 9 })).emits();
    shop.when(unpublishExperience('banner')).emits('Unpublished');
    shop.set({ now: NOON + 5 });
    shop.when(publishExperience('banner', { recipients: 'FUTURE' })).emits('Published');
    expect(shop.experience('banner')).toMatchObject({
      status: 'PUBLISHED',
      recipients: 'FUTURE',
      endDate: NOON + 9,
      firstPublishedAt: NOON,
      publishedAt: NOON + 5,
    });
  });

  test('the end has to follow the start, also one that was set earlier', () => {
    given(spring(), updateExperience('banner', { startDate: NOON }))
      .when(publishExperience('banner', { endDate: NOON }))
      .refuses(bad('endDate'));
  });

  test('off the web, an orphan needs an audience, and keeps it', () => {
    const shop = given(createExperience(mail('News')));
    shop.when(publishExperience('news')).refuses(bad('audience'), 'needs an audience');

    shop.run(updateExperience('news', { audience: 'all' }));
    shop.run(publishExperience('news'));
    shop.when(updateExperience('news', { audience: null })).refuses(bad('audience'));
  });
});

describe('personalization', () => {
  const secret = flagged('secret', { personalization: false });

  test.each([
    ['campaign', spring({ audience: 'secret' })],
    ['stage', spring({}, { audience: 'secret' })],
    ['experience', spring({}, { experiences: [web('Banner', { audience: 'secret' })] })],
  ])("a web experience needs it on its %s's audience", (_level, campaign) => {
    given(secret, campaign).when(publishExperience('banner')).refuses(bad('audience'), '"secret"');
  });

  test('mail does not need it', () => {
    const shop = given(secret, createExperience(mail('News', { audience: 'secret' })));
    shop.when(publishExperience('news')).emits('Published', 'SegmentGenerated', 'SegmentGenerated');
  });

  test('no later edit or move gets around it', () => {
    const campaign = spring({ audience: 'open' }, {}, { audience: 'secret' });
    const shop = given(secret, flagged('open'), campaign, publishExperience('banner'));

    shop.when(updateAudience('open', { personalization: false })).refuses(bad('audience'));
    shop.when(updateCampaign('spring', { audience: 'secret' })).refuses(bad('audience'));
    shop.when(moveExperience('banner', 'two')).refuses(bad('audience'));
  });
});

describe('detaching, deleting and restoring', () => {
  test('detaching unpublishes', () => {
    given(spring(), publishExperience('banner'))
      .when(detachExperience('banner'))
      .emits('Unpublished', 'ExperienceDetached', 'SegmentGenerated', 'PriorityChanged');
  });

  test('segments go and come back with their experience', () => {
    const shop = given(spring(), publishExperience('banner'));
    const { id } = shop.experience('banner');

    shop.run(deleteExperience(id));
    expect(shop.audience(`${id}_decision`).deletedAt).toBe(NOON);

    shop.run(restoreExperience(id));
    expect(shop.audience(`${id}_decision`).deletedAt).toBeNull();
    expect(shop.experience(id)).toMatchObject({
      status: 'UNPUBLISHED',
      stageId: shop.stage('one').id,
    });
  });

  test('one whose stage went meanwhile comes back as an orphan', () => {
    const shop = given(spring());
    const { id } = shop.experience('banner');
    shop.run(deleteExperience(id));
    shop.run(deleteStage('one'));

    shop.when(restoreExperience(id)).emits('ExperienceRestored', 'ExperienceDetached');
  });

  test('one stays while a rule uses its segment, or another waits for it', () => {
    const shop = given(
      spring(),
      publishExperience('banner'),
      including('Saw it', 'banner_decision'),
      updateExperience('coupon', { after: 'modal' }),
    );

    shop.when(deleteExperience('banner')).refuses({ dependents: [{ name: 'Saw it' }] });
    shop.when(deleteExperience('modal')).refuses({ dependents: [{ name: 'Coupon' }] });
  });
});

test('experiences cannot wait for each other', () => {
  const shop = given(spring(), updateExperience('modal', { after: 'banner' }));

  shop.when(updateExperience('coupon', { after: 'coupon' })).refuses(bad('after'));
  shop
    .when(updateExperience('banner', { after: 'modal' }))
    .refuses(bad('after'), '"Banner" → "Modal" → "Banner"');
});

test('tags and page rules are tidied and checked', () => {
  const input = { tags: [' a', 'a', '', 'b'], pages: [{ value: '/cart' }] };
  const shop = given(createExperience(web('Hello', input)));

  expect(shop.experience('hello')).toMatchObject({
    tags: ['a', 'b'],
    pages: [{ match: 'SIMPLE', value: '/cart', exclude: false }],
  });
  shop.when(updateExperience('hello', { pages: [{ value: ' ' }] })).refuses(bad('pages.0.value'));
  shop.when(updateExperience('hello', { waitMinutes: -1 })).refuses(bad('waitMinutes'));
});
