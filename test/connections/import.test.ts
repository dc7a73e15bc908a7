import { describe, expect, test } from 'vitest';
import { startConnected } from '../support/syncing.ts';

const LIST = `query ($connection: ID!, $existing: Boolean! = false, $ended: Boolean! = true) {
  importableExperiences(connection: $connection, includeExisting: $existing, includeEnded: $ended) {
    externalId experience { slug }
  }
}`;
const IMPORT = `mutation ($connection: ID!, $externalIds: [String!]!) {
  importExperiences(connection: $connection, externalIds: $externalIds) {
    status reason experience { name status vehicle { externalId mode connection { slug } } }
  }
}`;

/** Gives an account more campaigns than fit one page. The first alone has ended. */
const COUNT = 1_050;
const FILLERS = {
  mailchimp: (mock, id, ended) =>
    mock.campaigns.push({ id, status: ended ? 'sent' : 'save', settings: { title: 'Sale' } }),
  sendgrid: (mock, id, ended) =>
    mock.singleSends.push({ id, name: 'Sale', status: ended ? 'triggered' : 'draft' }),
  meta: (mock, id, ended) => {
    const status = ended ? 'ARCHIVED' : 'ACTIVE';
    mock.campaigns.push({ id, name: 'Sale', status, effective_status: status });
  },
};

describe("importing a provider's campaigns", () => {
  test.each(Object.keys(FILLERS))(
    '%s lists every page, and nothing is imported twice',
    async (connection) => {
      const { baton, mock } = await startConnected(connection);
      for (let index = 0; index < COUNT; index++)
        FILLERS[connection](mock, `c${index}`, index === 0);
      const list = async (more = {}) =>
        (await baton.graphql(LIST, { connection, ...more })).importableExperiences;
      const importing = async (...externalIds) =>
        (await baton.graphql(IMPORT, { connection, externalIds })).importExperiences;
      expect([(await list()).length, (await list({ ended: false })).length]).toEqual([
        COUNT,
        COUNT - 1,
      ]);

      const vehicle = { externalId: 'c1049', mode: 'sync', connection: { slug: connection } };
      expect(await importing('c1049', 'nothing', 'c1049', 'c0')).toMatchObject([
        { status: 'IMPORTED', experience: { name: 'Sale', status: 'DRAFT', vehicle } },
        { status: 'FAILED', reason: 'The provider has no such campaign.' },
        { status: 'EXISTING' },
        { status: 'IMPORTED' },
      ]);

      const racing = await Promise.all([importing('c5'), importing('c5')]);
      expect(racing.map(([{ status }]) => status).sort()).toEqual(['EXISTING', 'IMPORTED']);
      expect(await list()).toHaveLength(COUNT - 3);
      expect((await list({ existing: true })).filter(({ experience }) => experience)).toHaveLength(
        3,
      );
    },
  );

  test("a provider's failure is given in its words", async () => {
    const { baton, mock, connection } = await startConnected('mailchimp');
    mock.failCall(1, { status: 503 });
    mock.failCall(2, { status: 401 });
    expect(await baton.refusal(LIST, { connection })).toMatchObject({
      code: 'UNAVAILABLE',
      message: 'Mailchimp answered 503.',
    });
    expect(await baton.refusal(LIST, { connection })).toMatchObject({ field: 'connection' });
  });
});
