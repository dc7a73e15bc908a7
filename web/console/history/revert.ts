import { mutate } from '../api/data.ts';
import { graphql, type Schema } from '../api/graphql.ts';
import { request } from '../api/request.ts';
import { restoreAudience } from '../audiences/deleted-audiences.tsx';
import { BROADCAST_RESTORED } from '../broadcasts/actions.tsx';
import { TRANSACTIONAL_RESTORED } from '../transactional/actions.ts';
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
  journey: graphql(`
    mutation RevertJourneyFromHistory($id: ID!, $version: Int!) {
      reverted: revertJourney(id: $id, version: $version) { id }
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

const OriginOf = graphql(`query OriginOf($id: ID!) { experience(id: $id) { origin } }`);

function confirmRevert(kind: string, name: string, version: number, work: () => Promise<unknown>) {
  // A journey's versions are its publishes, so the number of an edit would mislead.
  const [when, effect] =
    kind === 'journey'
      ? ['at that point', 'changes only the draft until you publish']
      : [`in version ${version}`, 'takes effect at once'];
  const question = {
    title: `Revert ${name}?`,
    message: `It goes back to how it was ${when}, which undoes every edit since. That ${effect}, and is itself kept in the history.`,
    action: 'Revert',
  };
  return confirmThen(question, work, 'Reverted.');
}

export function revert(kind: Revertible, id: string, name: string, version: number) {
  return confirmRevert(kind, name, version, () => mutate(REVERTS[kind], { id, version }));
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
  if (undo === 'REVERT') return confirmRevert(kind, name ?? kind, version - 1, work);
  // The audiences that it includes come back with it, and are named.
  if (kind === 'audience') return attempt(() => restoreAudience(subject), String);
  const restore = async () => {
    await work();
    return `Restored “${name}”. ${await afterRestoring(kind, subject)}`;
  };
  return attempt(restore, String);
}

async function afterRestoring(kind: string, id: string): Promise<string> {
  if (kind === 'broadcast') return BROADCAST_RESTORED;
  const { experience } = await request(OriginOf, { id });
  return experience?.origin === 'CALL'
    ? TRANSACTIONAL_RESTORED
    : 'Nothing is published until you say so.';
}
