// A server and a mock provider that share a clock, with shortcuts for exports and jobs.
import { onTestFinished } from 'vitest';
import { type BatonOptions, startBaton } from './baton.ts';
import { TestClock } from './clock.ts';
import { startMailchimp } from './providers/mailchimp.ts';
import { startMeta } from './providers/meta.ts';
import { startSendGrid } from './providers/sendgrid.ts';
import { startWebhook } from './providers/webhook.ts';

export const ALLOW_PRIVATE = { BATON_ALLOW_PRIVATE_URLS: '1' };

const MOCKS = {
  mailchimp: startMailchimp,
  meta: startMeta,
  sendgrid: startSendGrid,
  webhook: startWebhook,
};

export const SYNCING_PROVIDERS = Object.keys(MOCKS);

export async function startMock(provider: string, clock: TestClock): Promise<any> {
  const mock = await MOCKS[provider]({ now: () => clock.now() });
  onTestFinished(() => mock.close());
  return mock;
}

/** The connection's slug is the provider's. */
export async function startConnected(provider: string, options: BatonOptions = {}) {
  const { clock = new TestClock() } = options;
  const mock = await startMock(provider, clock);
  const baton = await startBaton({ ...options, clock, env: { ...ALLOW_PRIVATE, ...options.env } });
  const connection = await baton.createConnection(provider, mock.settings);
  return { baton, mock, connection };
}

/** Makes Ana `ana@example.com`, with the plan `gold` unless the traits say otherwise. */
export function person(name: string, traits = {}) {
  return { event: 'identify', email: `${name}@example.com`, profile: { plan: 'gold', ...traits } };
}

/** A connected server with the audience `gold`, of these people. */
export async function startWithGold(provider: string, names: string[], options?: BatonOptions) {
  const started = await startConnected(provider, options);
  await started.baton.createAudience('gold', 'FILTER plan = "gold"');
  await started.baton.track(...names.map((name) => person(name)));

  /** Which of these the provider has on its list. */
  const listed = (...among: string[]) =>
    (among.length > 0 ? among : names).filter((name) => started.mock.has(`${name}@example.com`));
  return { ...started, listed };
}

/** Of `gold`, unless the input says otherwise. */
export async function createExport(baton, connection: string, input = {}): Promise<string> {
  const { createExport } = await baton.graphql(
    'mutation ($input: CreateExportInput!) { createExport(input: $input) { id } }',
    { input: { audience: 'gold', connection, ...input } },
  );
  return createExport.id;
}

/** Long enough for a provider that only queues a change to finish it, twice over. */
export async function settle(baton) {
  for (let round = 0; round < 4; round++) await baton.runJobs(5_000);
}

export async function exportOf(baton, id: string) {
  const query = `query ($id: ID!) {
    export(id: $id) {
      status counts { synced pending failed } job { ${JOB_FIELDS} }
      failures { nodes { reason profile { fields } } }
    }
  }`;
  return (await baton.graphql(query, { id })).export;
}

export const JOB_FIELDS = `
  id status backlog failures error nextRunAt lastRun { status done failed total }`;

export async function jobOf(baton, id: string) {
  return (await baton.graphql(`query ($id: ID!) { job(id: $id) { ${JOB_FIELDS} } }`, { id })).job;
}
