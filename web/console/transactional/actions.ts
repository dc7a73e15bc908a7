import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { restoreExperience } from '../experiences/actions.ts';
import { confirmThen } from '../ui/confirm.tsx';

export const TRANSACTIONAL_CRUMB = { label: 'Transactional', to: '/transactional' };
export const TRANSACTIONAL_RESTORED = 'Calls can send it again.';

const Delete = graphql(`
  mutation DeleteTransactional($id: ID!) { deleteExperience(id: $id) { id } }
`);

export function deleteMessage({ id, name }: { id: string; name: string }) {
  const message =
    'Calls that ask for it are refused from then on, and what is still waiting is not sent. ' +
    'You can restore it from under the list.';
  const question = { title: `Delete “${name}”?`, message, action: 'Delete' };
  return confirmThen(question, () => mutate(Delete, { id }), 'Message deleted');
}

export async function restoreMessage(id: string): Promise<string> {
  await restoreExperience(id);
  return `Restored. ${TRANSACTIONAL_RESTORED}`;
}
