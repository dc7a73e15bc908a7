import { List, Menu } from '@mantine/core';
import { Pause, Play, RefreshCw } from 'lucide-react';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatPeople } from '../../format/numbers.ts';
import { Can } from '../../session/roles.tsx';
import { attempt } from '../../ui/action.ts';
import { ActionsMenu, DeleteItem, EditItem } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { EditExportDialog } from './edit-export-dialog.tsx';
import type { Export } from './export.tsx';

const PauseExport = graphql(`mutation PauseExport($id: ID!) { pauseExport(id: $id) { id } }`);
const ResumeExport = graphql(`mutation ResumeExport($id: ID!) { resumeExport(id: $id) { id } }`);
const ResyncExport = graphql(`mutation ResyncExport($id: ID!) { resyncExport(id: $id) { id } }`);
const DeleteExport = graphql(`mutation DeleteExport($id: ID!) { deleteExport(id: $id) { id } }`);

const FeedbackJobs = graphql(`
  query FeedbackJobs($connection: ID) { jobs(connection: $connection, kind: "feedback") { id } }
`);

function Consequences({ of: { audience, connection, counts, job } }: { of: Export }) {
  const readsBack = useData(FeedbackJobs, { connection: connection?.id }).data?.jobs.length;

  return (
    <List size="sm" spacing="xs">
      <List.Item>
        The export and its job go. “{audience?.name}” and the connection “{connection?.name}” stay.
      </List.Item>
      <List.Item>
        The list in the other service stays as it is, with {formatPeople(counts.synced)}. Those who
        leave or opt out are no longer taken off it.
      </List.Item>
      {readsBack ? (
        <List.Item>Opt-outs on that list no longer reach Baton through it.</List.Item>
      ) : null}
      {job && job.backlog > 0 && (
        <List.Item>What is waiting for {formatPeople(job.backlog)} is not sent.</List.Item>
      )}
    </List>
  );
}

export function ExportMenu({ of: shown, large }: { of: Export; large?: boolean }) {
  const { id, name, status, experience } = shown;
  const openDialog = useDialog();
  if (status === 'DELETED') return null;

  const edit = () => openDialog((close) => <EditExportDialog opened={shown} onClose={close} />);
  const resync = () =>
    confirmThen(
      {
        title: 'Send everyone again?',
        message: 'Every member is sent once more, also those who were refused before.',
        action: 'Send again',
      },
      () => mutate(ResyncExport, { id }),
      'Everyone is being sent again',
    );
  const remove = () =>
    confirmThen(
      {
        title: `Delete “${name}”?`,
        message: <Consequences of={shown} />,
        action: 'Delete',
      },
      () => mutate(DeleteExport, { id }),
      'Export deleted',
    );

  return (
    <Can>
      <ActionsMenu of={name} large={large}>
        <EditItem onClick={edit} />
        {status === 'PAUSED' ? (
          <Menu.Item
            leftSection={<Play size={16} />}
            onClick={() => attempt(() => mutate(ResumeExport, { id }), 'Export resumed')}
          >
            Resume
          </Menu.Item>
        ) : (
          <Menu.Item
            leftSection={<Pause size={16} />}
            onClick={() => attempt(() => mutate(PauseExport, { id }), 'Export paused')}
          >
            Pause
          </Menu.Item>
        )}
        <Menu.Item leftSection={<RefreshCw size={16} />} onClick={resync}>
          Send everyone again
        </Menu.Item>
        {!experience && <DeleteItem onClick={remove} />}
      </ActionsMenu>
    </Can>
  );
}
