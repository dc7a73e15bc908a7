import { Alert, Button, Card, Menu, Stack } from '@mantine/core';
import { Pause, Play, Plus, RefreshCw, Warehouse } from 'lucide-react';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatNumber } from '../../format/numbers.ts';
import { Can } from '../../session/roles.tsx';
import { attempt } from '../../ui/action.ts';
import { ActionsMenu, DeleteItem, EditItem } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { type Column, DataTable } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Page } from '../../ui/page.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';
import { ScheduleBadge, ScheduleFailure } from '../jobs/schedule-state.tsx';
import { IntegrationTabs } from '../tabs.tsx';
import { UpdateWarehouseExport, type WarehouseExport, WarehouseExports } from './warehouse.ts';
import { WarehouseDialog } from './warehouse-dialog.tsx';

const RunExport = graphql(`
  mutation RunWarehouseExport($id: ID!) { runWarehouseExport(id: $id) { id } }
`);
const DeleteExport = graphql(`
  mutation DeleteWarehouseExport($id: ID!) { deleteWarehouseExport(id: $id) { id } }
`);

const BATCHES_SHOWN = 10;

const COLUMNS: Column<WarehouseExport['batches'][number]>[] = [
  { title: 'Batch', cell: ({ number }) => `Batch ${number}` },
  { title: 'Written', cell: ({ at }) => <Time value={at} /> },
  { title: 'Events', kind: 'number', cell: ({ events }) => formatNumber(events) },
  { title: 'Messages', kind: 'number', cell: ({ messages }) => formatNumber(messages) },
  { title: 'Removals', kind: 'number', cell: ({ removals }) => formatNumber(removals) },
  {
    title: 'Profiles',
    kind: 'number',
    cell: ({ profiles }) => (profiles === null ? 'In a later batch' : formatNumber(profiles)),
  },
];

export default function WarehouseScreen() {
  const query = useData(WarehouseExports, {}, { live: true });
  const openDialog = useDialog();
  const add = query.data?.hasExportDir && (
    <Can to="administer">
      <Button
        leftSection={<Plus size={16} />}
        onClick={() => openDialog((close) => <WarehouseDialog onClose={close} />)}
      >
        Add an export
      </Button>
    </Can>
  );

  return (
    <Page
      title="Warehouse"
      description="Events, messages and profiles as Parquet files, for your data warehouse."
      actions={add}
    >
      <IntegrationTabs />
      <Loaded query={query}>
        {({ hasExportDir, warehouseExports }) =>
          warehouseExports.length > 0 ? (
            warehouseExports.map((each) => <ExportSection key={each.id} exported={each} />)
          ) : (
            <Card padding={0}>
              <Empty icon={Warehouse} title="Nothing is exported to a warehouse">
                {hasExportDir
                  ? "An admin can add an export. Its files hold everyone's personal data."
                  : 'Whoever runs this server first has to name a folder for the files, in BATON_EXPORT_DIR.'}
              </Empty>
            </Card>
          )
        }
      </Loaded>
    </Page>
  );
}

function ExportSection({ exported }: { exported: WarehouseExport }) {
  const { name, folder, everyHours, paused, job, batches } = exported;

  return (
    <Section
      title={name}
      description={`To the folder “${folder}”, every ${everyHours === 1 ? 'hour' : `${everyHours} hours`}`}
      actions={
        <>
          <ScheduleBadge of={exported} />
          <ExportMenu exported={exported} />
        </>
      }
      flush
    >
      {!paused && (job?.status === 'FAILING' || job?.waitingFor) && (
        <Stack px="lg">
          <ScheduleFailure of={exported} />
          {job.waitingFor && <Alert color="yellow">{job.waitingFor}</Alert>}
        </Stack>
      )}
      <DataTable
        label={`Batches of ${name}`}
        rows={batches.slice(0, BATCHES_SHOWN)}
        rowKey={({ number }) => number}
        columns={COLUMNS}
        empty={<Empty title="Nothing has been written yet" />}
      />
    </Section>
  );
}

function ExportMenu({ exported }: { exported: WarehouseExport }) {
  const openDialog = useDialog();
  const { id, name, paused } = exported;
  const run = () => attempt(() => mutate(RunExport, { id }), 'It will be written now');
  const edit = () => openDialog((close) => <WarehouseDialog saved={exported} onClose={close} />);
  const togglePause = () =>
    attempt(
      () => mutate(UpdateWarehouseExport, { id, input: { paused: !paused } }),
      paused ? 'Resumed' : 'Paused',
    );
  const remove = () =>
    confirmThen(
      {
        title: `Delete “${name}”?`,
        message: 'Its files stay, and erased people are still taken out of them.',
        action: 'Delete',
      },
      () => mutate(DeleteExport, { id }),
      'Export deleted',
    );

  return (
    <Can>
      <ActionsMenu of={name}>
        <Menu.Item leftSection={<RefreshCw size={16} />} disabled={paused} onClick={run}>
          Write now
        </Menu.Item>
        <Can to="administer">
          <EditItem onClick={edit} />
          <Menu.Item
            leftSection={paused ? <Play size={16} /> : <Pause size={16} />}
            onClick={togglePause}
          >
            {paused ? 'Resume' : 'Pause'}
          </Menu.Item>
          <DeleteItem onClick={remove} />
        </Can>
      </ActionsMenu>
    </Can>
  );
}
