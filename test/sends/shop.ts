import { onTestFinished } from 'vitest';
import { type BatonOptions, startBaton } from '../support/baton.ts';
import { identityOf } from '../support/client.ts';
import { startSendGrid } from '../support/providers/sendgrid.ts';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const ANA = 'ana@example.com';
export const BEN = 'ben@example.com';

const SEND = `id status code reason reply attempts address subject grounds experienceVersion
  configRevision dueAt endedAt experience { slug } trigger { cause at eventType importId }`;

export const PUBLISH = `mutation (
  $id: ID!, $startDate: DateTime, $endDate: DateTime,
  $recipients: Recipients! = BOTH, $confirm: Boolean! = false, $variant: Boolean
) {
  publishExperience(
    id: $id, startDate: $startDate, endDate: $endDate, recipients: $recipients,
    confirm: $confirm, variant: $variant
  ) { status }
}`;

/** The input of a mail whose subject is its slug. */
export function mail(slug: string, more: object = {}) {
  const detail = { subject: slug, text: 'Hello', from: 'shop@example.com' };
  return { name: slug, slug, vehicle: { provider: 'sendgrid', detail }, ...more };
}

export function plan(email: string, name: string | null, more: object = {}) {
  return { event: 'identify', email, profile: { plan: name }, ...more };
}

/** The send that each of a person's activities names, by the activity's name. */
export async function sendIdsOf(baton, who: Parameters<typeof identityOf>[0]) {
  const { profile } = await baton.graphql(
    'query ($who: IdentityInput!) { profile(identity: $who) { timeline(kind: ACTIVITY) { nodes { name data } } } }',
    { who: identityOf(who) },
  );
  const naming = profile.timeline.nodes.filter(({ data }) => data.sendId);
  return Object.fromEntries(naming.map(({ name, data }) => [name, data.sendId]));
}

/** A server with a mock of SendGrid, and the audience `gold`. */
export async function openShop({ env, ...options }: BatonOptions = {}) {
  const baton = await startBaton({ ...options, env: { BATON_ALLOW_PRIVATE_URLS: '1', ...env } });
  const sendgrid = await startSendGrid();
  onTestFinished(() => sendgrid.close());
  await baton.createConnection('sendgrid', sendgrid.settings);
  await baton.createAudience('gold', 'FILTER plan = "gold"');

  const publish = (id: string, more: object = {}) => baton.graphql(PUBLISH, { id, ...more });
  const recipientOf = ({ personalizations }) => personalizations[0].to[0].email;

  return {
    baton,
    sendgrid,
    publish,

    /** Publishes a mail to `gold`. */
    async launch(slug: string, experience: object = {}, publishing: object = {}) {
      await baton.createExperience(mail(slug, { audience: 'gold', ...experience }));
      await publish(slug, publishing);
    },

    /** Publishes a campaign of one stage. */
    async launchStage(experiences: { slug: string }[], campaign: object = {}, publishing = {}) {
      const stages = [{ name: 'Stage', slug: 'stage', experiences }];
      await baton.createCampaign({ name: 'Campaign', audience: 'gold', stages, ...campaign });
      for (const { slug } of experiences) await publish(slug, publishing);
    },

    subjectsTo: (email: string) =>
      sendgrid.mails.filter((each) => recipientOf(each) === email).map(({ subject }) => subject),
    recipients: () => sendgrid.mails.map(recipientOf).sort(),

    /** Oldest first. */
    async sendsOf(who: Parameters<typeof identityOf>[0]) {
      const { profile } = await baton.graphql(
        `query ($who: IdentityInput!) { profile(identity: $who) { sends { nodes { ${SEND} } } } }`,
        { who: identityOf(who) },
      );
      return profile.sends.nodes.reverse();
    },

    settings: (input: object) =>
      baton.graphql(
        'mutation ($input: UpdateSettingsInput!) { updateSettings(input: $input) { version } }',
        { input },
      ),

    unpublish: (id: string) =>
      baton.graphql('mutation ($id: ID!) { unpublishExperience(id: $id) { id } }', { id }),

    async startImport(trigger = false) {
      const { startImport } = await baton.graphql(
        'mutation ($input: StartImportInput!) { startImport(input: $input) { id } }',
        { input: { name: 'orders.csv', trigger } },
      );
      const { id } = startImport;
      const rows =
        'mutation ($id: ID!, $events: [JSON!]!) { importEvents(id: $id, events: $events) { accepted } }';
      return {
        id,
        rows: (...events: object[]) => baton.graphql(rows, { id, events }),
        async finish(field = 'heldBack') {
          const query = `mutation ($id: ID!) { finishImport(id: $id) { ${field} } }`;
          return (await baton.graphql(query, { id })).finishImport[field];
        },
      };
    },
  };
}
