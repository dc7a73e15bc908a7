import { Alert, Badge, Button, Card } from '@mantine/core';
import { Plus } from 'lucide-react';
import { mutate, useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { Can, rightsInWords } from '../../session/roles.tsx';
import { useSession } from '../../session/session.ts';
import { confirmThen } from '../../ui/confirm.tsx';
import { type Column, DataTable, NameCell } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';
import { SettingsPage } from '../settings-page.tsx';
import { NewKeyDialog } from './new-key-dialog.tsx';

const Keys = graphql(`
  query Keys { keys { id name role personalData hint createdAt revokedAt } }
`);

const RevokeKey = graphql(`
  mutation RevokeKey($id: ID!) { revokeKey(id: $id) { id } }
`);

type Key = ResultOf<typeof Keys>['keys'][number];

const COLUMNS: Column<Key>[] = [
  {
    title: 'Key',
    cell: ({ name, hint }) => <NameCell name={name} detail={hint && `Ends in ${hint}`} />,
  },
  { title: 'Role', cell: rightsInWords },
  { title: 'Made', cell: ({ createdAt }) => <Time value={createdAt} /> },
  {
    title: 'Status',
    cell: ({ revokedAt }) => (
      <Badge color={revokedAt ? 'gray' : 'green'}>{revokedAt ? 'Revoked' : 'Active'}</Badge>
    ),
  },
  { title: 'Actions', kind: 'actions', cell: (key) => !key.revokedAt && <RevokeButton of={key} /> },
];

export default function KeysScreen() {
  const openDialog = useDialog();

  return (
    <SettingsPage
      title="Keys"
      description="Give each system a key of its own, and invite colleagues under Team. History shows who did what by the key's name."
      actions={
        <Can to="administer">
          <Button
            leftSection={<Plus size={16} />}
            onClick={() => openDialog((close) => <NewKeyDialog onClose={close} />)}
          >
            New key
          </Button>
        </Can>
      }
    >
      <Card padding={0}>
        <Loaded query={useData(Keys)}>
          {({ keys }) => (
            <DataTable label="Keys" rows={keys} rowKey={({ id }) => id} columns={COLUMNS} />
          )}
        </Loaded>
      </Card>
    </SettingsPage>
  );
}

function LastAdminWarning() {
  return (
    <Alert color="red" title="This is the last administrator's key" mb="sm">
      Without it, only a user who is an administrator can make keys, change settings or erase a
      person. Whoever runs the server can get a new one by restarting it. Make another
      administrator's key first.
    </Alert>
  );
}

function RevokeButton({ of: { id, name, role } }: { of: Key }) {
  const admins = useData(Keys).data?.keys.filter((key) => key.role === 'ADMIN' && !key.revokedAt);
  const isLastAdmin = role === 'ADMIN' && admins?.length === 1;
  const isOwn = useSession().caller?.keyId === id;
  const effect = isOwn
    ? 'You are signed in with it, and will need another key to get back in.'
    : 'Whoever uses it is locked out at once.';
  const revoke = () =>
    confirmThen(
      {
        title: `Revoke “${name}”?`,
        message: (
          <>
            {isLastAdmin && <LastAdminWarning />}
            {effect} This cannot be undone.
          </>
        ),
        action: isLastAdmin ? 'Revoke it anyway' : 'Revoke',
      },
      () => mutate(RevokeKey, { id }),
      'Key revoked',
    );

  return (
    <Button variant="default" size="xs" aria-label={`Revoke ${name}`} onClick={revoke}>
      Revoke
    </Button>
  );
}
