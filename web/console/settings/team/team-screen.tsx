import { Badge, Button, Card, Menu } from '@mantine/core';
import { Link2, Plus, Trash2, UserMinus, UsersRound } from 'lucide-react';
import { Link } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { Can, rightsInWords } from '../../session/roles.tsx';
import { useSession } from '../../session/session.ts';
import { attempt } from '../../ui/action.ts';
import { ActionsMenu, EditItem } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { type Column, DataTable, NameCell } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { SettingsPage } from '../settings-page.tsx';
import { SingleSignOnSection } from './single-sign-on.tsx';
import {
  EditUserDialog,
  InviteDialog,
  LinkDialog,
  type User,
  UserLink,
  UserRow,
} from './user-dialogs.tsx';

const Users = graphql(`query Users { users { ...UserRow } }`, [UserRow]);
const RenewLink = graphql(
  `mutation RenewUserLink($id: ID!) { link: renewUserLink(id: $id) { ...UserLink } }`,
  [UserLink],
);
const Remove = graphql(`mutation RemoveUser($id: ID!) { removeUser(id: $id) { id } }`);
const Erase = graphql(`mutation EraseUser($id: ID!) { eraseUser(id: $id) }`);

const STATUSES = {
  INVITED: <Badge color="yellow">Invited</Badge>,
  ACTIVE: <Badge color="green">Active</Badge>,
  REMOVED: <Badge color="gray">Removed</Badge>,
};

const COLUMNS: Column<User>[] = [
  {
    title: 'User',
    cell: ({ name, email }) => <NameCell name={name} detail={name === email ? '' : email} />,
  },
  { title: 'Role', cell: rightsInWords },
  { title: 'Status', cell: ({ status }) => STATUSES[status] },
  { title: 'Actions', kind: 'actions', cell: (user) => <UserMenu user={user} /> },
];

export default function TeamScreen() {
  const openDialog = useDialog();
  const actions = (
    <Can to="administer">
      <Button component={Link} to="/history?kind=download" variant="default">
        See downloads
      </Button>
      <Button
        leftSection={<Plus size={16} />}
        onClick={() => openDialog((close) => <InviteDialog onClose={close} />)}
      >
        Invite
      </Button>
    </Can>
  );
  const empty = (
    <Empty icon={UsersRound} title="Nobody has been invited">
      Invite yourself as an administrator first, and then your colleagues.
    </Empty>
  );

  return (
    <SettingsPage
      title="Team"
      description="Colleagues sign in as themselves, and History names who did what."
      actions={actions}
    >
      <Card padding={0}>
        <Loaded query={useData(Users)}>
          {({ users }) => (
            <DataTable
              label="Users"
              rows={users}
              rowKey={({ id }) => id}
              columns={COLUMNS}
              empty={empty}
            />
          )}
        </Loaded>
      </Card>
      <Can to="administer">
        <SingleSignOnSection />
      </Can>
    </SettingsPage>
  );
}

function remove({ id, name }: User) {
  const message =
    'They are signed out everywhere at once. History goes on naming them, and keys that they made go on working.';
  return confirmThen(
    { title: `Remove ${name}?`, message, action: 'Remove' },
    () => mutate(Remove, { id }),
    'User removed',
  );
}

function erase({ id, name }: User) {
  const message =
    'Their name and address are deleted for good, and History says “An erased user”. If single sign-on lets their domain in, they can join afresh.';
  return confirmThen(
    { title: `Erase ${name}?`, message, action: 'Erase' },
    () => mutate(Erase, { id }),
    'User erased',
  );
}

function UserMenu({ user }: { user: User }) {
  const { id, name, email, status } = user;
  const openDialog = useDialog();
  const isSelf = useSession().caller?.userId === id;

  if (status === 'REMOVED') {
    return (
      <ActionsMenu of={name}>
        <Menu.Item
          leftSection={<Plus size={16} />}
          onClick={() => openDialog((close) => <InviteDialog email={email} onClose={close} />)}
        >
          Invite again
        </Menu.Item>
        <Menu.Item color="red" leftSection={<Trash2 size={16} />} onClick={() => erase(user)}>
          Erase
        </Menu.Item>
      </ActionsMenu>
    );
  }

  const renew = () =>
    attempt(async () => {
      const { link } = await mutate(RenewLink, { id });
      openDialog((close) => <LinkDialog link={link} onClose={close} />);
    });
  return (
    <ActionsMenu of={name}>
      <EditItem
        onClick={() =>
          openDialog((close) => <EditUserDialog user={user} isSelf={isSelf} onClose={close} />)
        }
      />
      <Menu.Item leftSection={<Link2 size={16} />} onClick={renew}>
        {status === 'INVITED' ? 'New invitation' : 'Reset password'}
      </Menu.Item>
      {!isSelf && (
        <Menu.Item color="red" leftSection={<UserMinus size={16} />} onClick={() => remove(user)}>
          Remove
        </Menu.Item>
      )}
    </ActionsMenu>
  );
}
