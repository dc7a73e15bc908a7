import { historyOf } from '../../bench/support/people.ts';
import type { Client } from '../support/client.ts';

export const person = (userId: string, profile: object = {}) => ({
  event: 'identify',
  userId,
  profile,
});

export const purchase = (userId: string, total = 10) => ({
  event: 'purchase',
  userId,
  transaction: { total },
});

/** Made-up customers, whose histories end when a test's clock starts. */
export async function addCustomers(client: Client, count: number) {
  await client.track(...Array.from({ length: count }, (_, index) => historyOf(index)).flat());
}

export async function audience(client: Client, id: string, selection: string) {
  return (await client.graphql(`query ($id: ID!) { audience(id: $id) { ${selection} } }`, { id }))
    .audience;
}

export async function memberIds(client: Client, id: string): Promise<string[]> {
  const { members } = await audience(client, id, 'members(first: 1000) { nodes { fields } }');
  return members.nodes.map(({ fields }) => fields.userId);
}

export async function preview(client: Client, filter: string) {
  const { previewAudience } = await client.graphql(
    `query ($filter: String) {
      previewAudience(rules: { filter: $filter }) { size total share warnings samples { fields } }
    }`,
    { filter },
  );
  return previewAudience;
}

export function redefine(client: Client, id: string, filter: string) {
  return client.graphql(
    `mutation ($id: ID!, $filter: String) {
      updateAudience(id: $id, input: { rules: { filter: $filter } }) { id }
    }`,
    { id, filter },
  );
}

export function erase(client: Client, value: string) {
  return client.graphql(
    'mutation ($value: String!) { eraseProfile(identity: { key: "userId", value: $value }) { id } }',
    { value },
  );
}
