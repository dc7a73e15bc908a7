import { Button, Group } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { Link } from 'react-router';
import { graphql } from '../../api/graphql.ts';
import { request } from '../../api/request.ts';
import { WarmUpItem } from '../../deliverability/warm-up.tsx';
import { Can } from '../../session/roles.tsx';
import { useAction } from '../../ui/action.ts';
import { ActionsMenu, DeleteItem, EditItem } from '../../ui/actions-menu.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { type Connection, type Provider, sendsMail } from '../providers.ts';
import { ConnectionDialog } from './connection-dialog.tsx';
import { DeleteConnectionDialog } from './delete-connection-dialog.tsx';
import { SenderCheckDialog } from './sender-check-dialog.tsx';

const TestConnection = graphql(`
  mutation TestConnection($id: ID!) { testConnection(id: $id) { ok message } }
`);

export function ConnectionActions({
  connection,
  provider,
}: {
  connection: Connection;
  provider: Provider;
}) {
  const { id, name } = connection;
  const openDialog = useDialog();

  const test = useAction(async () => {
    const { ok, message } = (await request(TestConnection, { id })).testConnection;
    const title = ok ? `“${name}” works` : `“${name}” does not work`;
    notifications.show({ title, message, color: ok ? 'green' : 'red', autoClose: ok });
  });

  const edit = () =>
    openDialog((close) => <ConnectionDialog provider={provider} id={id} onClose={close} />);

  const checkDns = () =>
    openDialog((close) => <SenderCheckDialog id={id} name={name} onClose={close} />);

  const remove = () =>
    openDialog((close) => <DeleteConnectionDialog id={id} name={name} onClose={close} />);

  return (
    <Can>
      <Group gap="xs" justify="flex-end" wrap="nowrap">
        {provider.canImport && (
          <Button
            component={Link}
            to={`/integrations/connections/${id}/import`}
            variant="default"
            size="xs"
          >
            Import campaigns
          </Button>
        )}
        {provider.channel === 'email' && provider.modes.includes('send') && (
          <Button variant="default" size="xs" onClick={checkDns}>
            Check DNS
          </Button>
        )}
        <Button variant="default" size="xs" loading={test.isBusy} onClick={() => test.run()}>
          Test
        </Button>
        <Can to="administer">
          <ActionsMenu of={name}>
            <EditItem onClick={edit} />
            {sendsMail(provider) && <WarmUpItem id={id} name={name} />}
            <DeleteItem onClick={remove} />
          </ActionsMenu>
        </Can>
      </Group>
    </Can>
  );
}
