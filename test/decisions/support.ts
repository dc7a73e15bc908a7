import { identityOf } from '../support/client.ts';

export const ADMIN = { name: 'admin', role: 'ADMIN' } as const;
export const PUBLIC = { name: 'tag', role: 'WRITE' } as const;
export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

export const uid = (value: string) => ({ key: '_uid', value });
export const identify = (userId: string, profile = {}) => ({ event: 'identify', userId, profile });
export const people = (count: number) => Array.from({ length: count }, (_, n) => `user-${n}`);

export function web(slug: string, { vehicle, ...more }: any = {}) {
  return { name: slug, slug, vehicle: { provider: 'web', ...vehicle }, ...more };
}

/** Publishes an experience outside any campaign. */
export async function orphan(baton, slug: string, more = {}) {
  await baton.publish(await baton.createExperience(web(slug, more)));
}

/** Publishes a campaign for everyone. */
export async function launch(baton, slug: string, stages: object[], more = {}) {
  const campaign = await baton.createCampaign({
    name: slug,
    slug,
    audience: 'all',
    stages: stages.map((stage, index) => ({ name: `${slug} ${index + 1}`, ...stage })),
    ...more,
  });
  await baton.publish(...campaign.stages.flatMap(({ experiences }) => experiences.map(idOf)));
  return campaign;
}

const idOf = ({ id }) => id;

export async function decisions(baton, who, more = {}) {
  const { decide } = await baton.graphql(
    'mutation ($input: DecideInput!) { decide(input: $input) { id content experience { slug } } }',
    { input: { identity: identityOf(who), ...more } },
  );
  return decide;
}

export async function eventsOfType(baton, type: string) {
  const events = await baton.app.store.readAll(undefined, 100_000);
  return events.filter((event) => event.type === type);
}

export function updateSettings(baton, input: object) {
  const mutation =
    'mutation ($input: UpdateSettingsInput!) { updateSettings(input: $input) { version } }';
  return baton.graphql(mutation, { input });
}

export async function outcome(baton, decisionId: string, outcome: string, value?: number) {
  const { recordOutcome } = await baton.graphql(
    `mutation ($decisionId: ID!, $outcome: OutcomeKind!, $value: Float) {
      recordOutcome(decisionId: $decisionId, outcome: $outcome, value: $value)
    }`,
    { decisionId, outcome, value },
  );
  return recordOutcome;
}

export function purchase(userId: string, total: number, more = {}) {
  return { event: 'purchase', userId, transaction: { total }, ...more };
}

/** A campaign of one stage, with the experience `offer`, that converts on a purchase. */
export async function launchOffer(baton, more = {}) {
  await baton.createAudience('buyers', 'FILTER purchaseCount > 0');
  return launch(
    baton,
    'sale',
    [{ conversionAudience: 'buyers', experiences: [web('offer')] }],
    more,
  );
}

export async function results(baton, kind: string, id: string, period = '') {
  const figures = 'reached impressions conversions converted conversionRate revenue';
  const data = await baton.graphql(`{ ${kind}(id: "${id}") { results${period} { ${figures} } } }`);
  return data[kind].results;
}
