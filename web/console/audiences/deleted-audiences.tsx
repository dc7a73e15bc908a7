import { Alert, Group } from '@mantine/core';
import { Trash2 } from 'lucide-react';
import { mutate, useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { RestoreButton } from '../ui/deleted.tsx';
import { DeletedList } from '../ui/deleted-list.tsx';

const Deleted = graphql(`
  query DeletedAudiences($search: String) {
    audiences(deleted: true, search: $search, first: 1000) { nodes { id name deletedAt } }
  }
`);

const RestoreAudiences = graphql(`
  mutation RestoreAudiences($ids: [ID!]!) { restoreAudiences(ids: $ids) { name } }
`);

/** Answers with what to tell the user. */
export async function restoreAudience(id: string): Promise<string> {
  const { restoreAudiences } = await mutate(RestoreAudiences, { ids: [id] });
  const [first, ...included] = restoreAudiences.map(({ name }) => `“${name}”`);
  return included.length > 0
    ? `Restored ${first}, and what it includes: ${included.join(', ')}.`
    : `Restored ${first}.`;
}

export function DeletedAudiences({ search }: { search: string | null }) {
  const audiences = useData(Deleted, { search }, { keepPrevious: true }).data?.audiences.nodes;
  return <DeletedList noun="audience" among={audiences ?? []} restore={restoreAudience} />;
}

/** Heads the pages of an audience that is deleted. */
export function DeletedNotice({ id }: { id: string }) {
  return (
    <Alert color="red" icon={<Trash2 size={18} />} title="This audience has been deleted">
      <Group justify="space-between">
        It has no members, and cannot be changed or used until it is restored.
        <RestoreButton restore={() => restoreAudience(id)} />
      </Group>
    </Alert>
  );
}
