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

export const JOB_FIELDS = `
  id status backlog failures error nextRunAt lastRun { status done failed total }`;

export async function jobOf(baton, id: string) {
  return (await baton.graphql(`query ($id: ID!) { job(id: $id) { ${JOB_FIELDS} } }`, { id })).job;
}
