import { expect, test } from 'vitest';
import { deleteAudiences } from '../../src/domain/audience/deletion.ts';
import { experiencesOf, stagesOf } from '../../src/domain/catalog/lookup.ts';
import { publishExperience } from '../../src/domain/experience/lifecycle.ts';
import { setPriority } from '../../src/domain/prioritization/commands.ts';
import { weightsOf } from '../../src/domain/prioritization/weights.ts';
import {
  createCampaignFromTemplate,
  createExperienceFromTemplate,
  createTemplate,
  deleteTemplate,
  updateTemplate,
} from '../../src/domain/template/commands.ts';
import { bad, flagged, given, mail, spring, web } from './scenario.ts';

const vehicle = { provider: 'web', detail: { headline: 'Hi' }, detailOverride: { a: 1 } };
const popup = createTemplate({
  name: 'Popup',
  experience: web('Hello', { vehicle, audience: 'vip', cap: { count: 2 } }),
});

test('a template of an input creates nothing else, and is checked like the real thing', () => {
  const shop = given(flagged('vip')).when(popup).emits('TemplateCreated');
  const campaign = { name: 'X', audience: 'all', stages: [{ name: '' }] };

  shop.when(createTemplate({ name: 'T', campaign })).refuses(bad('campaign.stages.0.name'));
  shop.when(createTemplate({ name: 'T' })).refuses(bad('experience'), 'exactly one');
  shop
    .when(createTemplate({ name: 'T', campaign, fromCampaign: 'x' }))
    .refuses(bad('experience'), 'exactly one');
});

test('an experience is made from a template, with overrides', () => {
  const overrides = { name: 'Hey', stage: 'two', cap: null, vehicle: { detailOverride: { b: 2 } } };
  const shop = given(flagged('vip'), popup, spring());

  shop.when(createExperienceFromTemplate('popup', overrides)).emits('ExperienceCreated');
  expect(shop.experience('hey')).toMatchObject({
    stageId: shop.stage('two').id,
    audienceId: shop.audience('vip').id,
    cap: null,
    vehicle: { detail: { headline: 'Hi' }, detailOverride: { a: 1, b: 2 } },
  });
  shop.when(createCampaignFromTemplate('popup', {})).refuses(bad('template'));
});

test("a campaign's copy is all drafts, which wait for each other and not for the originals", () => {
  const experiences = [mail('Second', { after: 'first', waitMinutes: 60 }), mail('First')];
  const shop = given(
    spring({ progression: 'FUNNEL' }, { experiences }),
    publishExperience('first'),
    createTemplate({ name: 'Drip', fromCampaign: 'spring' }),
    createCampaignFromTemplate('drip', { name: 'Autumn', audience: 'smt_new' }),
  );

  expect(shop.campaign('autumn')).toMatchObject({ audienceId: 'smt_new', progression: 'FUNNEL' });
  expect(stagesOf(shop.catalog, shop.campaign('autumn').id)).toHaveLength(2);
  expect(shop.experience('first_2').status).toBe('DRAFT');
  expect(shop.experience('second_2')).toMatchObject({
    afterId: shop.experience('first_2').id,
    waitMinutes: 60,
  });
});

test('a template whose audience is gone needs another', () => {
  const shop = given(flagged('vip'), popup, deleteAudiences(['vip'], 'REFUSE'));

  shop.when(createExperienceFromTemplate('popup', {})).refuses({ field: 'audience' });
  shop.when(createExperienceFromTemplate('popup', { audience: 'all' })).emits('ExperienceCreated');
});

test('a template is updated and deleted', () => {
  const shop = given(flagged('vip'), popup, spring());

  shop.run(updateTemplate('popup', { fromExperience: 'banner' }, 1));
  shop.when(updateTemplate('popup', { name: 'Old' }, 1)).refuses({ code: 'CONFLICT' });
  shop.run(createExperienceFromTemplate('popup', {}));
  expect(shop.experience('banner_2').stageId).toBeNull();

  shop.when(deleteTemplate('popup')).emits('TemplateDeleted');
  shop.when(createExperienceFromTemplate('popup', {})).refuses({ code: 'NOT_FOUND' });
});

test("a campaign's copy keeps the ranks of its stages and experiences", () => {
  const shop = given(
    spring(),
    setPriority('spring', [{ id: 'two', weight: 4 }]),
    setPriority('one', [{ id: 'modal', weight: 2 }]),
    createTemplate({ name: 'Ranked', fromCampaign: 'spring' }),
    createCampaignFromTemplate('ranked', { name: 'Copy' }),
  );
  const weights = (group) => [...weightsOf(shop.catalog, group)];
  const [one, two]: any = stagesOf(shop.catalog, shop.campaign('copy').id);
  const [banner, modal]: any = experiencesOf(shop.catalog, one.id);

  expect(Object.fromEntries(weights(shop.campaign('copy')))).toEqual({ [one.id]: 0, [two.id]: 4 });
  expect(Object.fromEntries(weights(one))).toEqual({ [banner.id]: 0, [modal.id]: 2 });
});
