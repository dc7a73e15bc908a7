import { Button, Card } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { countOf } from '../format/numbers.ts';
import { DataTable } from './data-table.tsx';
import { RestoreButton } from './deleted.tsx';
import { Time } from './time.tsx';

interface DeletedListProps {
  noun: string;
  among: readonly { id: string; name: string; deletedAt: string | null }[];
  restore(id: string): Promise<unknown>;
}

/** What has been deleted from a list, folded away under it. */
export function DeletedList({ noun, among, restore }: DeletedListProps) {
  const [isOpen, { toggle }] = useDisclosure();
  const deleted = among.flatMap(({ deletedAt, ...rest }) =>
    deletedAt ? { deletedAt, ...rest } : [],
  );
  if (deleted.length === 0) return null;

  return (
    <>
      <Button
        variant="subtle"
        color="gray"
        size="xs"
        w="fit-content"
        aria-expanded={isOpen}
        onClick={toggle}
      >
        {isOpen ? 'Hide' : 'Show'} {countOf(deleted.length, `deleted ${noun}`)}
      </Button>
      {isOpen && (
        <Card padding={0}>
          <DataTable
            label={`Deleted ${noun}s`}
            rows={deleted}
            rowKey={({ id }) => id}
            columns={[
              { title: 'Name', cell: ({ name }) => name },
              { title: 'Deleted', cell: ({ deletedAt }) => <Time value={deletedAt} /> },
              {
                title: 'Actions',
                kind: 'actions',
                cell: ({ id }) => <RestoreButton restore={() => restore(id)} />,
              },
            ]}
          />
        </Card>
      )}
    </>
  );
}
