import { Card, Stack, Text } from '@mantine/core';
import { modals } from '@mantine/modals';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { request } from '../../api/request.ts';
import type { Named } from '../../audiences/audience.ts';
import { type Dependent, Dependents } from '../../audiences/dependents.tsx';
import { attempt } from '../../ui/action.ts';
import { confirmThen } from '../../ui/confirm.tsx';

const FieldReaders = graphql(`
  query FieldReaders($id: ID!) { computedField(id: $id) { dependents { kind id name } } }
`);

const DeleteComputedField = graphql(`
  mutation DeleteComputedField($id: ID!) { deleteComputedField(id: $id) { id } }
`);

/** Names what stands in the way, or else what would be left with an empty value. */
export function askToDeleteField({ id, name }: Named) {
  return attempt(async () => {
    const readers = (await request(FieldReaders, { id })).computedField?.dependents ?? [];
    const audiences = readers.filter(({ kind }) => kind === 'audience');
    if (audiences.length > 0) {
      modals.open({
        title: `“${name}” is in use`,
        centered: true,
        children: <Readers of={audiences} note="Take it out of these audiences first." />,
      });
      return;
    }

    const message = (
      <Stack>
        It leaves every profile. The events that it came from stay.
        {readers.length > 0 && <Readers of={readers} note="These will show or send it empty:" />}
      </Stack>
    );
    await confirmThen(
      { title: `Delete “${name}”?`, message, action: 'Delete' },
      () => mutate(DeleteComputedField, { id }),
      'Field deleted',
    );
  });
}

function Readers({ of: readers, note }: { of: readonly Dependent[]; note: string }) {
  return (
    <Stack gap="xs">
      <Text>{note}</Text>
      {/* A link leaves the page, and the question with it. */}
      <Card
        padding={0}
        onClick={({ target }) => (target as Element).closest('a') && modals.closeAll()}
      >
        <Dependents of={readers} />
      </Card>
    </Stack>
  );
}
