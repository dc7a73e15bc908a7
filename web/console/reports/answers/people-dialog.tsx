import { Button, Card, Group, Modal, Stack, Text, TextInput } from '@mantine/core';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatPeople } from '../../format/numbers.ts';
import { EditorModal, useReturnFocus } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { PERSON_COLUMNS } from '../../people/person-columns.tsx';
import { Can } from '../../session/roles.tsx';
import { DataTable } from '../../ui/data-table.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import type { Behind } from './sheet.ts';

const ReportPeople = graphql(`
  query ReportPeople($of: ReportNumberInput!, $after: String) {
    reportPeople(of: $of, first: 10, after: $after) {
      nodes { id fields } pageInfo { hasNextPage endCursor } totalCount
    }
  }
`);

const CreateFromReport = graphql(`
  mutation CreateAudienceFromReport($of: ReportNumberInput!, $input: FixedListInput!) {
    audience: createAudienceFromReport(of: $of, input: $input) { id }
  }
`);

const NAME_LENGTH_MAX = 200;

interface DialogProps {
  behind: Behind;
  onClose(): void;
}

export function PeopleDialog({ behind, onClose }: DialogProps) {
  const { after, pager } = useCursor();
  const query = useData(ReportPeople, { of: behind.of, after }, { keepPrevious: true });
  const [isNaming, setNaming] = useState(false);
  useReturnFocus();
  if (isNaming) return <AudienceDialog behind={behind} onClose={() => setNaming(false)} />;

  return (
    <Modal opened title={behind.title} size={960} onClose={onClose}>
      <Loaded query={query}>
        {({ reportPeople: { nodes, pageInfo, totalCount } }) => (
          <Stack>
            <Group justify="space-between">
              <Text fw={600}>{formatPeople(totalCount)}</Text>
              <Can>
                <Button disabled={totalCount === 0} onClick={() => setNaming(true)}>
                  Make an audience
                </Button>
              </Can>
            </Group>
            <Card padding={0}>
              <Stack>
                <DataTable
                  label="People"
                  rows={nodes}
                  rowKey={({ id }) => id}
                  columns={PERSON_COLUMNS}
                  empty={<Empty title="Nobody is behind this number now" />}
                />
                {pager(pageInfo)}
              </Stack>
            </Card>
          </Stack>
        )}
      </Loaded>
    </Modal>
  );
}

function AudienceDialog({ behind, onClose }: DialogProps) {
  const navigate = useNavigate();
  const editor = useEditor({
    values: { name: behind.title.slice(0, NAME_LENGTH_MAX) },
    validate: { name: NAME_NEEDED },
    save: (input) => mutate(CreateFromReport, { of: behind.of, input }),
    onSaved: ({ audience }) => void navigate(`/audiences/${audience.id}`),
    pathOf: (field) => field.replace(/^input\./, ''),
    done: 'Audience created',
  });

  return (
    <EditorModal
      editor={editor}
      title="Make an audience"
      submitLabel="Create"
      size="md"
      onClose={onClose}
    >
      <TextInput label="Name" data-autofocus {...editor.form.getInputProps('name')} />
      <Text c="dimmed">
        It is a fixed list of the people who are behind this number now. For one that people enter
        and leave, build an audience with a rule on events.
      </Text>
    </EditorModal>
  );
}
