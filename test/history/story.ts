import { HOUR_MS } from '../../src/domain/common/time.ts';
import type { TestBaton } from '../support/baton.ts';
import { erase, purchase, updateAudience, updateExperience } from './support.ts';

export const ERASED_EMAIL = 'erased@example.com';

/** A made-up account's life. With its sequel, it writes every type of event at least once. */
export async function tellStory(baton: TestBaton) {
  await configure(baton);
  await baton.clock.advance(HOUR_MS);
  await bringPeople(baton);
  await changeMinds(baton);
  await baton.clock.advance(HOUR_MS);
}

async function configure(baton: TestBaton) {
  await baton.createAudience('buyers', 'FILTER purchaseCount >= 1');
  await baton.createAudience('big', {
    ruleSets: [
      {
        rules: [{ audience: 'buyers' }, { field: 'totalSpent', operator: 'AT_LEAST', value: 100 }],
      },
    ],
  });

  const welcome = { name: 'Welcome', cap: { count: 1 }, vehicle: { provider: 'web' } };
  const stages = [{ name: 'First', experiences: [welcome] }];
  await baton.createCampaign({ name: 'Spring', audience: 'buyers', stages });
  await updateExperience(baton, 'welcome', { vehicle: { detail: { headline: 'Hello' } } });
  await baton.publish('welcome');

  await baton.graphql(`mutation {
    updateSettings(input: { timeZone: "Europe/Oslo" }) { timeZone }
    createConnection(input: {
      provider: "sendgrid", name: "Mail", settings: { apiKey: "SG.made-up" }
    }) { id }
    updateConnection(id: "mail", input: { name: "Our mail" }) { id }
  }`);
}

async function bringPeople(baton: TestBaton) {
  await baton.track(
    { event: 'view', _uid: 'laptop', site: { url: 'https://shop.example/shoes' } },
    { event: 'identify', userId: 'ana', email: 'ana@example.com', _uid: 'laptop' },
    { event: 'identify', userId: 'ana', profile: { firstName: 'Åna\u2028"A"', plan: 'free' } },
    { event: 'identify', userId: 'ana', profile: { plan: 'gold' } },
    purchase('ana', 40, '2027-01-10T00:00:00Z', { messageId: 'order-1' }),
    purchase('ana', 100.5, '2027-02-10T00:00:00Z'),
    { event: 'view', _uid: 'kiosk' },
    { event: 'identify', userId: 'ben', _uid: 'kiosk' },
    purchase('gone', 7, undefined, { email: ERASED_EMAIL }),
  );

  const { startImport } = await baton.graphql(
    'mutation { startImport(input: { name: "orders.csv" }) { id } }',
  );
  await baton.graphql(
    `mutation ($id: ID!, $events: [JSON!]!) {
      importEvents(id: $id, events: $events) { accepted }
      finishImport(id: $id) { id }
      splitProfile(identity: { key: "_uid", value: "kiosk" }) { id }
    }`,
    { id: startImport.id, events: [purchase('ben', 12, '2026-12-01T00:00:00Z')] },
  );

  const { decide } = await baton.graphql(
    'mutation { decide(input: { identity: { key: "userId", value: "ana" } }) { id } }',
  );
  await baton.graphql(`mutation { recordOutcome(decisionId: "${decide[0].id}", outcome: CLICK) }`);
  await baton.decide('gone');
  await erase(baton, ERASED_EMAIL);
}

/** Everything here ends up deleted, expired or revoked. */
async function changeMinds(baton: TestBaton) {
  for (const slug of ['brief', 'needed', 'mistake']) await baton.createAudience(slug, 'FILTER *');
  await baton.createAudience('needy', 'FILTER INCLUDE needed');
  for (const slug of ['brief', 'needed']) {
    await updateAudience(baton, slug, { expiresAt: '2027-03-01T13:30:00Z' });
  }

  const experiences = ['x', 'y'].map((name) => ({ name, vehicle: { provider: 'web' } }));
  const stages = [{ name: 'Early', experiences }, { name: 'Late' }];
  const trial = await baton.createCampaign({ name: 'Trial', audience: 'all', stages });
  await baton.publish('x');
  await baton.as('VIEWER', 'temp');

  const [priority, late] = [`${trial.id}_priority`, trial.stages[1].id];
  const [y] = trial.stages[0].experiences.slice(1).map(({ id }) => id);
  const mutations = [
    'updateCampaign(id: "trial", input: { holdoutPercent: 10 })',
    'updateStage(id: "late", input: { name: "Later" })',
    'reorderStages(campaign: "trial", ids: ["late", "early"])',
    'reorderExperiences(stage: "early", ids: ["y", "x"])',
    `updatePrioritization(id: "${priority}", input: { name: "Order" })`,
    `deletePrioritization(id: "${priority}")`,
    'moveExperience(id: "y", stage: "late")',
    'deleteExperience(id: "y")',
    `restoreExperience(id: "${y}")`,
    'deleteStage(id: "late")',
    `restoreStage(id: "${late}")`,
    'createTemplate(input: { name: "Again", campaign: { name: "Again", audience: "all" } })',
    'updateTemplate(id: "again", input: { name: "Once more" })',
    'deleteTemplate(id: "again")',
    'deleteCampaign(id: "trial")',
    `restoreCampaign(id: "${trial.id}")`,
    'deleteCampaign(id: "trial")',
    'createConnection(input: { provider: "sendgrid", name: "Old", settings: { apiKey: "SG.old" } })',
    'deleteConnection(id: "old")',
    'revokeKey(id: "temp")',
    'createAudienceGroup(input: { name: "shelf" })',
    'updateAudienceGroup(id: "shelf", input: { name: "Shelf" })',
    'deleteAudienceGroup(id: "shelf")',
    'createComputedField(input: { name: "tally", formula: { aggregate: COUNT } })',
    'updateComputedField(id: "tally", input: { name: "Tally" })',
    'deleteComputedField(id: "tally")',
  ];
  for (const mutation of mutations) await baton.graphql(`mutation { ${mutation} { id } }`);
  await baton.graphql('mutation { deleteAudiences(ids: ["mistake"]) }');
}
