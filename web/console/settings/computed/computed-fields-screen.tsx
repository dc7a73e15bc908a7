import { Badge, Button, Card, Code, Progress } from '@mantine/core';
import { Plus, Sigma } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { Can } from '../../session/roles.tsx';
import { ActionsMenu, DeleteItem, EditItem } from '../../ui/actions-menu.tsx';
import { type Column, DataTable, NameCell } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { SettingsPage } from '../settings-page.tsx';
import { ComputedFieldDialog } from './computed-field-dialog.tsx';
import { askToDeleteField } from './delete-field.tsx';
import { type ComputedField, ComputedFields, describeFormula } from './formula.ts';

const COLUMNS: Column<ComputedField>[] = [
  {
    title: 'Field',
    cell: ({ name, description }) => <NameCell name={name} detail={description} />,
  },
  { title: 'Slug', cell: ({ slug }) => <Code>{slug}</Code> },
  { title: 'What it holds', cell: ({ formula }) => describeFormula(formula) },
  {
    title: 'Status',
    cell: ({ progress }) =>
      progress < 1 ? (
        <Progress aria-label="Reading past events" w={100} value={progress * 100} />
      ) : (
        <Badge color="green">Ready</Badge>
      ),
  },
  { title: 'Actions', kind: 'actions', cell: (field) => <FieldMenu field={field} /> },
];

export default function ComputedFieldsScreen() {
  const openDialog = useDialog();

  return (
    <SettingsPage
      title="Computed fields"
      description="Fields that Baton works out from each person's events, past ones included, for use in audiences and messages."
      actions={
        <Can to="draft">
          <Button
            leftSection={<Plus size={16} />}
            onClick={() => openDialog((close) => <ComputedFieldDialog onClose={close} />)}
          >
            New field
          </Button>
        </Can>
      }
    >
      <Card padding={0}>
        <Loaded query={useData(ComputedFields, {}, { live: true })}>
          {({ computedFields }) => (
            <DataTable
              label="Computed fields"
              rows={computedFields}
              rowKey={({ id }) => id}
              columns={COLUMNS}
              empty={
                <Empty icon={Sigma} title="No computed fields yet">
                  For example: what each person has spent in the last 90 days.
                </Empty>
              }
            />
          )}
        </Loaded>
      </Card>
    </SettingsPage>
  );
}

function FieldMenu({ field: { id, name } }: { field: ComputedField }) {
  const openDialog = useDialog();
  const edit = () => openDialog((close) => <ComputedFieldDialog id={id} onClose={close} />);
  const remove = () => askToDeleteField({ id, name });

  return (
    <Can to="draft">
      <ActionsMenu of={name}>
        <EditItem onClick={edit} />
        <DeleteItem onClick={remove} />
      </ActionsMenu>
    </Can>
  );
}
