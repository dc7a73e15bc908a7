import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { confirmThen } from '../ui/confirm.tsx';

const REVERTS = {
  audience: graphql(`
    mutation RevertAudience($id: ID!, $version: Int!) {
      reverted: revertAudience(id: $id, version: $version) { id }
    }
  `),
  experience: graphql(`
    mutation RevertExperience($id: ID!, $version: Int!) {
      reverted: revertExperience(id: $id, version: $version) { id }
    }
  `),
  prioritization: graphql(`
    mutation RevertPrioritization($id: ID!, $version: Int!) {
      reverted: revertPrioritization(id: $id, version: $version) { id }
    }
  `),
};

export type Revertible = keyof typeof REVERTS;

export const isRevertible = (kind: string): kind is Revertible => Object.hasOwn(REVERTS, kind);

export function revert(kind: Revertible, id: string, name: string, version: number) {
  const question = {
    title: `Revert ${name}?`,
    message: `It goes back to how it was in version ${version}, which undoes every edit since. That takes effect at once, and is itself kept in the history.`,
    action: 'Revert',
  };
  return confirmThen(question, () => mutate(REVERTS[kind], { id, version }), 'Reverted.');
}
