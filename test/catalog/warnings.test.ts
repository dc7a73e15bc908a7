import { describe, expect, test } from 'vitest';
import { createAudience } from '../../src/domain/audience/commands.ts';
import { createCampaign, updateCampaign } from '../../src/domain/campaign/commands.ts';
import { updateExperience } from '../../src/domain/experience/commands.ts';
import { publishExperience } from '../../src/domain/experience/lifecycle.ts';
import { setPriority } from '../../src/domain/prioritization/commands.ts';
import {
  applyRemedy,
  campaignWarnings,
  experienceWarnings,
} from '../../src/domain/warnings/check.ts';
import { bad, flagged, given, including, mail, NOON } from './scenario.ts';

const DAY = 86_400_000;
const FUNNEL = { progression: 'FUNNEL' };

const widget = (name, tactic = 'PRESENT_MESSAGE', detail = {}, more = {}) => ({
  name,
  vehicle: { provider: 'web', tactic, detail: { headline: name, ...detail } },
  ...more,
});
const note = (name, more = {}) => widget(name, 'PRESENT_MESSAGE', {}, more);
const link = (name, detail = {}) => widget(name, 'TARGET_URL', { url: '/sale', ...detail });
const form = (name, detail = {}) => widget(name, 'CAPTURE_LEADS', detail);
const stage = (name, experiences: object[], more = {}) => ({ name, experiences, ...more });
const filter = (name, where) =>
  createAudience({ name, personalization: true, rules: { filter: `FILTER ${where}` } });

/** A campaign whose experiences are all published, except the `drafts`. */
function campaignOf(stages, campaign = {}, drafts: string[] = []) {
  const shop = given(
    flagged('gold'),
    flagged('buyer'),
    including('golden', 'gold'),
    filter('anonymous', 'NOT EXISTS email'),
    filter('subscribed', 'consent.email = true'),
    createCampaign({ name: 'Sale', audience: 'all', stages, ...campaign }),
  );
  const slugs = stages.flatMap(({ experiences }) => experiences.map(({ name }) => name));
  for (const slug of slugs) if (!drafts.includes(slug)) shop.run(publishExperience(slug));

  const outlook = (facts = {}) => ({
    catalog: shop.catalog,
    now: NOON,
    wasDelivered: () => false,
    hasConverted: () => false,
    sizeOf: () => undefined,
    ...facts,
  });
  const brief = ({ code, subject }) => `${subject.name} ${code}`;
  const all = (facts?) => campaignWarnings(outlook(facts), shop.campaign('sale'));
  return {
    shop,
    all,
    flags: (facts?) => all(facts).map(brief),
    atPublish: (id, planned = {}, facts = {}) =>
      experienceWarnings(outlook(facts), { ...shop.experience(id), ...planned }).map(brief),
    remedy: (id, code) => applyRemedy(outlook(), id, code),
    mend() {
      const [{ subject, code }] = all() as any;
      shop.run(applyRemedy(outlook(), subject.id, code));
    },
    stageOf: (id) => shop.stage(shop.experience(id).stageId).name,
  };
}

describe('a sign-up form and its welcome mail', () => {
  const together = [stage('one', [form('join'), mail('welcome')])];

  test.each(['join', 'welcome'])('are flagged at the publish of the second, %s', (second) => {
    const sale = campaignOf(together, {}, [second]);
    expect(sale.flags()).toEqual([]);
    expect(sale.atPublish(second)).toEqual(['welcome SIGN_UPS_LEAVE']);
  });

  test('the remedy moves the whole drip to a next step, with its ranks', () => {
    const drip = [mail('welcome'), mail('tips', { after: 'welcome' })];
    const sale = campaignOf([stage('one', [form('join'), ...drip])]);
    sale.shop.run(setPriority('one', [{ id: 'welcome', weight: 3 }]));
    sale.mend();

    expect(sale.flags()).toEqual([]);
    expect(['join', 'welcome', 'tips'].map(sale.stageOf)).toEqual([
      'one',
      'Signed up',
      'Signed up',
    ]);
    const weights = sale.shop.catalog.prioritizations.get(
      `${sale.shop.stage('signed_up').id}_priority`,
    );
    expect(weights.entries.map(({ weight }) => weight)).toEqual([3, 0]);
    sale.shop.when(sale.remedy('welcome', 'SIGN_UPS_LEAVE')).refuses({ code: 'CONFLICT' });
  });

  test('in two stages, they need the campaign to go step by step', () => {
    const sale = campaignOf([stage('one', [form('join')]), stage('two', [mail('welcome')])]);
    expect(sale.flags()).toEqual(['welcome SIGN_UPS_LEAVE']);
    sale.mend();
    expect(sale.flags()).toEqual([]);
  });

  test.each([
    ['ly_known_email', false],
    ['subscribed', true],
  ])('signing up converts by joining %s too', (conversionAudience, isPartial) => {
    const join = form('join', { consent: { label: 'Yes' } });
    const sale = campaignOf([stage('one', [join, mail('welcome')], { conversionAudience })]);
    expect(sale.all()).toMatchObject([{ code: 'SIGN_UPS_LEAVE', isPartial }]);
  });

  test('are not flagged if the sign-up converts nobody, or the mail does reach people', () => {
    const byPurchase = [{ ...together[0], conversionAudience: 'buyer' }];
    expect(campaignOf(byPurchase).flags()).toEqual([]);
    expect(campaignOf(together).flags({ wasDelivered: () => true })).toEqual([]);
    expect(campaignOf(together).atPublish('welcome', { recipients: 'CURRENT' })).toEqual([]);
  });
});

describe('step by step', () => {
  const behindFirst = (first: object[], more = {}, drafts: string[] = []) =>
    campaignOf([stage('one', first, more), stage('two', [note('next')])], FUNNEL, drafts);

  test.each([
    ['a link', [link('first')], {}],
    ['a form', [form('first')], {}],
    ['a conversion audience', [mail('first')], { conversionAudience: 'buyer' }],
    ["the page's own code", [widget('first', 'PRESENT_MESSAGE', { layout: 'custom' })], {}],
  ])('%s leads on', (_, first, more) => {
    expect(behindFirst(first, more).flags()).toEqual([]);
  });

  test.each([
    ['a button', widget('first', 'PRESENT_MESSAGE', { buttonLabel: 'OK' })],
    ['a gate', widget('first', 'SITE_GATE')],
    ['a link that never converts', link('first', { convertOn: 'never' })],
  ])('%s is a dead end until it converts', (_, first) => {
    const sale = behindFirst([first]);
    expect(sale.flags()).toEqual(['two DEAD_END']);
    expect(sale.atPublish('next')).toEqual(['two DEAD_END']);
    sale.mend();
    expect(sale.flags()).toEqual([]);
  });

  test('a mail is a dead end, unless a program has moved people on', () => {
    const sale = behindFirst([mail('first')]);
    expect(sale.flags()).toEqual(['two DEAD_END']);
    sale.shop.when(sale.remedy('two', 'DEAD_END')).refuses(bad('code'), 'an audience');
    expect(sale.flags({ sizeOf: () => 1 })).toEqual([]);
    expect(sale.flags({ hasConverted: () => true })).toEqual([]);
  });

  test('a draft leads on only among drafts', () => {
    const sale = behindFirst([link('first')], {}, ['first', 'next']);
    expect(sale.flags()).toEqual([]);
    expect(sale.atPublish('next')).toEqual(['two DEAD_END']);
    expect(behindFirst([link('first')], {}, ['first']).all()[0]?.remedy).toEqual({
      description: 'Publish “first”.',
    });
  });

  test('a drip across stages is gathered in one', () => {
    const sale = campaignOf(
      [
        stage('one', [mail('a')]),
        stage('two', [mail('b', { after: 'a' })]),
        stage('three', [mail('c', { after: 'b' })]),
      ],
      FUNNEL,
    );
    expect(sale.flags()).toEqual(['two DEAD_END', 'three DEAD_END']);
    sale.mend();
    sale.mend();
    expect(sale.flags()).toEqual([]);
    expect(['b', 'c'].map(sale.stageOf)).toEqual(['one', 'one']);
  });

  test('what lies behind a dead end is one too', () => {
    const stages = [mail('a'), link('b'), note('c')].map((each) => stage(`${each.name}s`, [each]));
    expect(campaignOf(stages, FUNNEL).flags()).toEqual(['bs DEAD_END', 'cs DEAD_END']);
  });
});

describe('audiences', () => {
  const one = (more = {}, own = {}) => stage('one', [mail('a', own)], more);
  const two = (more = {}) => stage('two', [mail('b')], more);

  test.each([
    [[one()], { audience: 'golden', goal: 'gold' }, 'Sale EMPTY_TARGET', 'reached the goal'],
    [[one()], { holdoutPercent: 100 }, 'Sale ALL_HELD_OUT', '100%'],
    [[one({ audience: 'gold' })], { goal: 'golden' }, 'one EMPTY_TARGET', 'can be in “gold”'],
    [[one({ conversionAudience: 'all' })], {}, 'one EMPTY_TARGET', 'already converted'],
    [[one({ audience: 'gold' }), two({ audience: 'all' })], {}, 'one EMPTY_TARGET', '“two” takes'],
    [
      [one({ conversionAudience: 'buyer' }), two({ audience: 'buyer' })],
      {},
      'two EMPTY_TARGET',
      'converted in “one”',
    ],
    [[one({}, { audience: 'gold' })], { goal: 'gold' }, 'a EMPTY_TARGET', 'only for “gold”'],
    [[one()], { audience: 'anonymous' }, 'a NO_ADDRESS', 'no email address'],
    [[one()], { goal: 'ly_known_email' }, 'a NO_ADDRESS', 'no email address'],
  ])('%#: rule each other out', (stages, campaign, flag, words) => {
    const sale = campaignOf(stages, campaign);
    expect(sale.flags()).toEqual([flag]);
    expect(sale.all()[0]?.message).toContain(words);
  });

  test('two steps that convert on one audience leave the second to nobody', () => {
    const stages = [one({ conversionAudience: 'buyer' }), two({ conversionAudience: 'buyer' })];
    expect(campaignOf(stages, FUNNEL).flags()).toEqual(['two DEAD_END']);
  });

  test('that overlap in part, or are only empty today, are not flagged', () => {
    const stages = [one({ audience: 'all' }), two({ audience: 'gold' })];
    expect(campaignOf(stages, { goal: 'buyer' }).flags({ sizeOf: () => 0 })).toEqual([]);
  });
});

describe('a rival', () => {
  const behind = (rival = {}, own = {}) =>
    campaignOf([stage('one', [note('a', rival)]), stage('two', [note('b', own)])]);

  test('in a stage that goes first always wins, until they share a stage', () => {
    const sale = behind();
    expect(sale.flags()).toEqual(['b OUTRANKED']);
    sale.shop.run(setPriority('sale', [{ id: 'two', weight: 1 }]));
    expect(sale.flags()).toEqual(['a OUTRANKED']);
    sale.mend();
    expect(sale.flags()).toEqual([]);
  });

  test.each([
    { cap: { count: 3 } },
    { audience: 'gold' },
    { pages: [{ value: '/cart' }] },
    { endDate: NOON + DAY },
    { startDate: NOON + DAY },
  ])('with %j leaves a turn', (rival) => {
    expect(behind(rival).flags()).toEqual([]);
  });

  test('uses up a cap of one, but not as a variant', () => {
    const sale = campaignOf([stage('one', [mail('a'), mail('b')])], { cap: { count: 1 } });
    expect(sale.flags()).toEqual([]);
    sale.shop.run(setPriority('one', [{ id: 'a', weight: 1 }]));
    expect(sale.flags()).toEqual(['b OUTRANKED']);
  });
});

describe('an experience', () => {
  const alone = (...experiences) => campaignOf([stage('one', experiences)]);

  test('has ended, or ends before its wait does', () => {
    const sale = alone(mail('a', { waitMinutes: 2 * 24 * 60 }));
    expect(sale.atPublish('a', { endDate: NOON })).toEqual(['a ENDED']);
    expect(sale.atPublish('a', { endDate: NOON + DAY })).toEqual(['a ENDS_BEFORE_DUE']);
    expect(sale.atPublish('a', { endDate: NOON + 3 * DAY })).toEqual([]);
  });

  test('is for current members, and there are none', () => {
    const atPublish = (size, planned = {}) =>
      alone(mail('a')).atPublish(
        'a',
        { recipients: 'CURRENT', ...planned },
        { sizeOf: () => size },
      );
    expect(atPublish(0)).toEqual(['a NO_CURRENT_MEMBERS']);
    expect(atPublish(1)).toEqual([]);
    expect(atPublish(0, { startDate: NOON + DAY })).toEqual([]);
  });

  test('follows one that nobody gets, or lies beyond a cap', () => {
    const drip = [stage('one', [mail('a'), mail('b', { after: 'a' }), mail('c', { after: 'b' })])];
    const sale = campaignOf(drip, {}, ['a']);
    expect(sale.flags()).toEqual(['b FOLLOWS_NOTHING', 'c FOLLOWS_NOTHING']);

    sale.shop.run(publishExperience('a'));
    sale.shop.run(updateCampaign('sale', { cap: { count: 2 } }));
    expect(sale.flags()).toEqual(['c CAP_TOO_LOW']);
    sale.shop.run(updateCampaign('sale', { cap: { count: 2, hours: 24 } }));
    expect(sale.flags()).toEqual([]);
  });

  test('has no page, or nothing to show', () => {
    const pages = (hidden) => [
      { match: 'CONTAINS', value: '/shop/tents' },
      { match: 'CONTAINS', value: hidden, exclude: true },
    ];
    expect(alone(note('a', { pages: pages('/shop') })).flags()).toEqual(['a NO_PAGE']);
    expect(alone(note('a', { pages: pages('/shop/tents/old') })).flags()).toEqual([]);

    const blank = alone(widget('a', 'PRESENT_MESSAGE', { headline: '' }));
    expect(blank.flags()).toEqual(['a NOTHING_TO_SHOW']);
    expect(blank.flags({ wasDelivered: () => true })).toEqual([]);
  });

  test('is refused as a form that asks for nothing', () => {
    const gate = widget('gate', 'SITE_GATE', { fields: [] });
    const stages = [stage('one', [form('empty', { fields: [] }), form('join'), gate])];
    const { shop } = campaignOf(stages, {}, ['empty']);
    const emptied = { vehicle: { detailOverride: { fields: [] } } };

    shop.when(publishExperience('empty')).refuses(bad('vehicle.detail.fields'));
    shop.when(updateExperience('join', emptied)).refuses(bad('vehicle.detail.fields'));
  });
});
