import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { attempt } from '../ui/action.ts';
import { confirmThen } from '../ui/confirm.tsx';
import type { Summary } from './summary.ts';

export const MoveExperience = graphql(`
  mutation MoveExperience($id: ID!, $stage: ID!) { moveExperience(id: $id, stage: $stage) { id } }
`);

const Unpublish = graphql(`
  mutation Unpublish($id: ID!) { unpublishExperience(id: $id) { id } }
`);

const Detach = graphql(`
  mutation Detach($id: ID!) { detachExperience(id: $id) { id } }
`);

const RestoreExperience = graphql(`
  mutation RestoreExperience($id: ID!) { restoreExperience(id: $id) { id } }
`);

export const MOVE_WARNING =
  'It is published, so it starts reaching the people of its new stage at once.';

export function moveExperience({ id, name, status }: Summary, stage: { id: string; name: string }) {
  const move = () => mutate(MoveExperience, { id, stage: stage.id });
  if (status !== 'PUBLISHED') return attempt(move);
  return confirmThen(
    { title: `Move “${name}” to “${stage.name}”?`, message: MOVE_WARNING, action: 'Move' },
    move,
  );
}

export function unpublish({ id, name }: Summary) {
  const message =
    'It stops reaching people at once. Its results stay, and you can publish it again.';
  return confirmThen(
    { title: `Unpublish “${name}”?`, message, action: 'Unpublish' },
    () => mutate(Unpublish, { id }),
    'Unpublished',
  );
}

export function detach({ id, name }: Summary) {
  const message = 'It stops reaching people, and is kept under Experiences without a campaign.';
  return confirmThen(
    { title: `Take “${name}” out of its campaign?`, message, action: 'Take out' },
    () => mutate(Detach, { id }),
    'Taken out of the campaign',
  );
}

export const restoreExperience = (id: string) => mutate(RestoreExperience, { id });
