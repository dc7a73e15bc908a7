import { onTestFinished } from 'vitest';
import { identityOf } from '../support/client.ts';
import { postgres, runSql } from '../support/stores.ts';

export const HOUR = 3_600_000;
export const ALLOW_PRIVATE = { BATON_ALLOW_PRIVATE_URLS: '1' };

/** A database of the test's own. */
export async function database(setUp: string) {
  const { url, dispose } = await postgres.create();
  onTestFinished(dispose);
  await runSql(url, setUp);
  return { url, sql: (text: string) => runSql(url, text) };
}

export function erase(baton, who: string) {
  const mutation =
    'mutation ($identity: IdentityInput!) { eraseProfile(identity: $identity) { id } }';
  return baton.graphql(mutation, { identity: identityOf(who) });
}

export function undo(baton, id: string) {
  return baton.graphql('mutation ($id: ID!) { undoImport(id: $id) { __typename } }', { id });
}

export async function lastImportId(baton): Promise<string> {
  return (await baton.graphql('{ imports { nodes { id } } }')).imports.nodes[0].id;
}

/** A transactional message, `paid`, that goes to a mock. */
export async function paidMessage(baton, webhook) {
  await baton.createConnection('webhook', webhook.settings);
  await baton.graphql(
    'mutation { createTransactional(input: { name: "Paid", vehicle: { provider: "webhook" } }) { id } }',
  );
}
