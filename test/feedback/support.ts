import { PUBLISH, plan } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';

/** A server whose one connection, `mail`, sends to those who are given. */
export async function mailingThrough(
  provider: string,
  settings: object,
  people: string[],
  env = {},
) {
  const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1', ...env } });
  const { createConnection: connection } = await baton.graphql(
    'mutation ($input: CreateConnectionInput!) { createConnection(input: $input) { id callbackUrl } }',
    { input: { name: 'Mail', provider, settings } },
  );
  await baton.createAudience('gold', 'FILTER plan = "gold"');
  for (const email of people) await baton.track(plan(email, 'gold'));

  let count = 0;
  const about = async (email: string, fields: string) => {
    const query = `query ($email: String!) { profile(identity: { key: "email", value: $email }) { ${fields} } }`;
    return (await baton.graphql(query, { email })).profile;
  };

  return {
    baton,

    /** Sends everyone one more mail: `mail_1`, `mail_2`, … */
    async send(afterMs = 0) {
      await baton.runJobs(afterMs);
      const slug = `mail_${++count}`;
      const detail = { subject: slug, html: '<a href="https://example.com/sale">Sale</a>' };
      await baton.createExperience({
        name: slug,
        slug,
        audience: 'gold',
        vehicle: { provider, detail },
      });
      await baton.graphql(PUBLISH, { id: slug, variant: false });
      await baton.runJobs();
    },

    async post(body: string | object, headers = {}) {
      const response = await fetch(baton.running.url + new URL(connection.callbackUrl).pathname, {
        method: 'POST',
        headers,
        body: typeof body === 'string' ? body : JSON.stringify(body),
      });
      return { status: response.status, ...((await response.json()) as any) };
    },

    isMailable: async (email: string) =>
      (await baton.profile(email)).fields['consent.email'] !== false,

    /** Oldest first, without the `identify`. */
    async activityOf(email: string) {
      const { timeline } = await about(email, 'timeline(kind: ACTIVITY) { nodes { name data } }');
      return timeline.nodes.filter(({ name }) => name !== 'identify').reverse();
    },

    async sendsOf(email: string) {
      return (await about(email, 'sends { nodes { id status code reply } }')).sends.nodes.reverse();
    },

    async results() {
      const query =
        '{ experience(id: "mail_1") { results { sent bounces blocked complaints unsubscribes } } }';
      return (await baton.graphql(query)).experience.results;
    },
  };
}
