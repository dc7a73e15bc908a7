import type { Client } from '../support/client.ts';

export const FEBRUARY = { from: '2027-02-01T00:00:00Z', to: '2027-03-01T00:00:00Z' };
export const EVER = { from: '2026-01-01T00:00:00Z', to: '2028-01-01T00:00:00Z' };

export const TREND = `query ($input: TrendInput!) {
  trend(input: $input) { start group isOther value currenciesLeftOut }
}`;
export const FUNNEL = 'query ($input: FunnelInput!) { funnel(input: $input) { people } }';
export const PEOPLE = `query ($of: ReportNumberInput!, $first: Int, $after: String) {
  reportPeople(of: $of, first: $first, after: $after) {
    totalCount nodes { id identifiers { key value } } pageInfo { hasNextPage endCursor }
  }
}`;

/** Noon on a day of February 2027, whose 1st is a Monday. */
export const feb = (day: number, time = '12:00') =>
  `2027-02-${String(day).padStart(2, '0')}T${time}:00Z`;

export const event = (userId: string, name: string, day: number, more = {}) => ({
  userId,
  event: name,
  timestamp: feb(day),
  ...more,
});

export const order = (userId: string, day: number, transaction: object, more = {}) =>
  event(userId, 'purchase', day, { transaction, ...more });

export const refund = (userId: string, day: number, transaction: object) =>
  event(userId, 'refund', day, { transaction });

/** Purchases by the weeks of February, unless `more` says otherwise. */
export const weekly = (measure: string, more = {}) => ({
  match: { event: 'purchase' },
  measure,
  interval: 'WEEK',
  ...FEBRUARY,
  ...more,
});

export async function trend(baton: Client, input: object) {
  return (await baton.graphql(TREND, { input })).trend;
}

export async function values(baton: Client, measure: string, more = {}): Promise<number[]> {
  return (await trend(baton, weekly(measure, more))).map(({ value }) => value);
}

/** Over all time. */
export async function total(baton: Client, measure: string, match: object = { event: 'purchase' }) {
  const months = await values(baton, measure, { match, interval: 'MONTH', ...EVER });
  return months.reduce((sum, value) => sum + value, 0);
}

/** February as one period, by group. */
export async function groups(baton: Client, measure: string, breakdown: string, more = {}) {
  const points = await trend(baton, weekly(measure, { interval: 'MONTH', breakdown, ...more }));
  return points.map(({ group, isOther, value }) => [isOther ? '(other)' : group, value]);
}

export async function funnel(baton: Client, input: object): Promise<number[]> {
  return (await baton.graphql(FUNNEL, { input })).funnel.map(({ people }) => people);
}

export async function retention(baton: Client, input: object) {
  const query =
    'query ($input: RetentionInput!) { retention(input: $input) { start size returned } }';
  return (await baton.graphql(query, { input })).retention;
}

export const userIdsOf = (nodes) =>
  nodes.map(({ identifiers }) => identifiers.find(({ key }) => key === 'userId').value).sort();

export async function behind(baton: Client, of: object): Promise<string[]> {
  return userIdsOf((await baton.graphql(PEOPLE, { of })).reportPeople.nodes);
}

export function updateSettings(baton: Client, input: object) {
  const mutation =
    'mutation ($input: UpdateSettingsInput!) { updateSettings(input: $input) { timeZone } }';
  return baton.graphql(mutation, { input });
}
