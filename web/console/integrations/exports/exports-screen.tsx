import { Button, Card } from '@mantine/core';
import { Plus, Upload } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatNumber } from '../../format/numbers.ts';
import { Can } from '../../session/roles.tsx';
import { type Column, DataTable, NameCell } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { problemOf } from '../jobs/job.ts';
import { useJobChanges } from '../jobs/use-job-changes.ts';
import { EXPORTS_TAB, IntegrationTabs } from '../tabs.tsx';
import { type Export, ExportState, ExportStatus, PURPOSES } from './export.tsx';
import { ExportMenu } from './export-menu.tsx';
import { NewExportDialog } from './new-export-dialog.tsx';

const Exports = graphql(`query Exports { exports { ...ExportState } }`, [ExportState]);

const COLUMNS: Column<Export>[] = [
  {
    title: 'Export',
    cell: ({ id, name, purpose, job }) => (
      <NameCell
        name={name}
        to={`${EXPORTS_TAB.to}/${id}`}
        detail={(job && problemOf(job)) ?? PURPOSES[purpose].label}
      />
    ),
  },
  { title: 'Status', cell: (each) => <ExportStatus of={each} /> },
  { title: 'Delivered', kind: 'number', cell: ({ counts }) => formatNumber(counts.synced) },
  { title: 'Waiting', kind: 'number', cell: ({ job }) => formatNumber(job?.backlog ?? 0) },
  { title: 'Refused', kind: 'number', cell: ({ counts }) => formatNumber(counts.failed) },
  { title: 'Actions', kind: 'actions', cell: (each) => <ExportMenu of={each} /> },
];

export default function ExportsScreen() {
  const query = useData(Exports, {}, { live: true });
  const openDialog = useDialog();
  useJobChanges();

  return (
    <Page
      title="Exports"
      description="Audiences that Baton keeps in step with a list in another service."
      actions={
        <Can>
          <Button
            leftSection={<Plus size={16} />}
            onClick={() => openDialog((close) => <NewExportDialog onClose={close} />)}
          >
            New export
          </Button>
        </Can>
      }
    >
      <IntegrationTabs />
      <Card padding={0}>
        <Loaded query={query}>
          {({ exports }) => (
            <DataTable
              label="Exports"
              rows={exports}
              rowKey={({ id }) => id}
              columns={COLUMNS}
              empty={
                <Empty icon={Upload} title="No exports yet">
                  An export sends an audience's members at once, and then everyone who joins or
                  leaves.
                </Empty>
              }
            />
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
