import { mutate } from '../api/data.ts';
import { graphql, type Schema } from '../api/graphql.ts';
import { restoreAudience } from '../audiences/deleted-audiences.tsx';
import { attempt } from '../ui/action.ts';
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

const UndoChange = graphql(`
  mutation UndoChange($cursor: String!) { undoChange(cursor: $cursor) }
`);

function confirmRevert(name: string, version: number, work: () => Promise<unknown>) {
  const question = {
    title: `Revert ${name}?`,
    message: `It goes back to how it was in version ${version}, which undoes every edit since. That takes effect at once, and is itself kept in the history.`,
    action: 'Revert',
  };
  return confirmThen(question, work, 'Reverted.');
}

export function revert(kind: Revertible, id: string, name: string, version: number) {
  return confirmRevert(name, version, () => mutate(REVERTS[kind], { id, version }));
}

interface Undoable {
  readonly cursor: string;
  readonly kind: string;
  readonly subject: string;
  readonly name: string | null;
  readonly version: number;
  readonly undo: Schema<'UndoKind'> | null;
}

export function undoChange({ cursor, kind, subject, name, version, undo }: Undoable) {
  const work = () => mutate(UndoChange, { cursor });
  if (undo === 'REVERT') return confirmRevert(name ?? kind, version - 1, work);
  // The audiences that it includes come back with it, and are named.
  if (kind === 'audience') return attempt(() => restoreAudience(subject), String);
  return attempt(work, `Restored “${name}”. Nothing is published until you say so.`);
}
