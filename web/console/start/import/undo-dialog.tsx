import { Alert, Button, Group, Modal, SimpleGrid, Stack, Text } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useEffect } from 'react';
import { mutate } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { messageOf } from '../../api/refusal.ts';
import { request } from '../../api/request.ts';
import { countOf, formatNumber } from '../../format/numbers.ts';
import { useReturnFocus } from '../../forms/editor-modal.tsx';
import { useCan } from '../../session/roles.tsx';
import { notify } from '../../ui/action.ts';
import { DataTable } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Figure } from '../../ui/figure.tsx';
import { NamedPerson, PersonCell } from '../../ui/person-cell.tsx';
import { Loading } from '../../ui/states.tsx';

const UndoImport = graphql(
  `
    mutation UndoImport($id: ID!, $dryRun: Boolean!) {
      undoImport(id: $id, dryRun: $dryRun) {
        events people removed separated
        sample { effect person { ...NamedPerson } }
        audiences { audience { id name } joining leaving }
      }
    }
  `,
  [NamedPerson],
);

const EFFECTS = {
  CHANGED: 'Loses what the file said',
  SEPARATED: 'Becomes several people again',
  REMOVED: 'Is removed',
};

interface Undoable {
  id: string;
  name: string;
}

export function UndoButton({ id, name, size }: Undoable & { size?: 'xs' }) {
  const open = useDialog();
  if (!useCan('edit')) return null;

  return (
    <Button
      variant="default"
      size={size}
      aria-label={`Undo the import of ${name}`}
      onClick={() => open((close) => <UndoDialog id={id} name={name} onClose={close} />)}
    >
      Undo
    </Button>
  );
}

function UndoDialog({ id, name, onClose }: Undoable & { onClose(): void }) {
  useReturnFocus();
  // Not a query: it reads every row, so it must not run again at each refresh.
  const preview = useMutation({
    networkMode: 'always',
    mutationFn: () => request(UndoImport, { id, dryRun: true }),
  });
  const undo = useMutation({
    networkMode: 'always',
    mutationFn: () => mutate(UndoImport, { id, dryRun: false }),
    onSuccess({ undoImport }) {
      if (undoImport.events === 0) notify(`Nothing of ${name} was left to take back.`, 'gray');
      else notify(`Took back ${countOf(undoImport.events, 'event')} of ${name}.`);
      onClose();
    },
  });
  useEffect(() => preview.mutate(), [preview.mutate]);
  const error = preview.error ?? undo.error;

  return (
    <Modal opened title={`Undo the import of ${name}?`} size="lg" onClose={onClose}>
      <Stack>
        {preview.isPending && <Loading />}
        {preview.data && <Preview report={preview.data.undoImport} />}
        {error && <Alert color="red">{messageOf(error)}</Alert>}
        <Group justify="flex-end">
          <Button variant="default" onClick={onClose} data-autofocus>
            {undo.isPending ? 'Let it finish in the background' : 'Cancel'}
          </Button>
          <Button
            color="red"
            disabled={!preview.data}
            loading={undo.isPending}
            onClick={() => undo.mutate()}
          >
            Undo the import
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}

function Preview({ report }: { report: ResultOf<typeof UndoImport>['undoImport'] }) {
  const { events, people, removed, separated, sample, audiences } = report;
  if (events === 0) return <Text>Nothing of this import is left, so nobody would change.</Text>;

  return (
    <>
      <SimpleGrid cols={{ base: 2, sm: 4 }}>
        <Figure label="Events taken back" value={formatNumber(events)} />
        <Figure label="People affected" value={formatNumber(people)} />
        <Figure label="Of them removed" value={formatNumber(removed)} />
        <Figure label="Of them split again" value={formatNumber(separated)} />
      </SimpleGrid>
      <Text>
        Opt-outs, hard bounces, deliveries and later events stay, and so does anyone who was sent
        something. No send is set off. The file can be imported again.
      </Text>
      <DataTable
        label="Audiences that change"
        rows={audiences}
        rowKey={({ audience }) => audience.id}
        empty={<Text>No audience would change.</Text>}
        columns={[
          { title: 'Audience', cell: ({ audience }) => audience.name },
          { title: 'Gains', kind: 'number', cell: ({ joining }) => formatNumber(joining) },
          { title: 'Loses', kind: 'number', cell: ({ leaving }) => formatNumber(leaving) },
        ]}
      />
      <DataTable
        label="People who change"
        rows={sample}
        rowKey={({ person }) => person.id}
        empty={null}
        columns={[
          {
            title: sample.length < people ? 'Some of the people' : 'Person',
            cell: ({ person }) => <PersonCell person={person} />,
          },
          { title: 'What happens', cell: ({ effect }) => EFFECTS[effect] },
        ]}
      />
    </>
  );
}
