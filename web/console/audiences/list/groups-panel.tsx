import { ActionIcon, Card, Divider, Group, Menu, Text, TextInput, Title } from '@mantine/core';
import { Pencil, Plus } from 'lucide-react';
import { Link, useSearchParams } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatNumber } from '../../format/numbers.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { Can } from '../../session/roles.tsx';
import { ActionsMenu, DeleteItem } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { useSearchParam } from '../../ui/search-param.ts';
import { Loaded } from '../../ui/states.tsx';
import { type AudienceGroup, Groups } from '../audience.ts';
import classes from './list.module.css';

const CreateGroup = graphql(`
  mutation CreateAudienceGroup($name: String!) {
    saved: createAudienceGroup(input: { name: $name }) { id }
  }
`);

const RenameGroup = graphql(`
  mutation RenameAudienceGroup($id: ID!, $name: String!) {
    saved: updateAudienceGroup(id: $id, input: { name: $name }) { id }
  }
`);

const DeleteGroup = graphql(`
  mutation DeleteAudienceGroup($id: ID!) { deleteAudienceGroup(id: $id) { id } }
`);

export function GroupsPanel() {
  const query = useData(Groups);
  const openDialog = useDialog();
  const rows = (groups: readonly AudienceGroup[]) =>
    groups.map((group) => <GroupRow key={group.id} group={group} />);

  return (
    <Card component="nav" aria-label="Groups" padding="xs">
      <Group justify="space-between" pl="sm" mb={4} mih={32}>
        <Title order={2}>Groups</Title>
        <Can to="draft">
          <ActionIcon
            variant="subtle"
            aria-label="New group"
            onClick={() => openDialog((close) => <GroupDialog onClose={close} />)}
          >
            <Plus size={16} />
          </ActionIcon>
        </Can>
      </Group>
      <Loaded query={query}>
        {({ audienceGroups }) => (
          <>
            {rows(audienceGroups.filter(({ builtIn }) => builtIn))}
            <Divider my="xs" color="var(--baton-line)" />
            {rows(audienceGroups.filter(({ builtIn }) => !builtIn))}
            {audienceGroups.every(({ builtIn }) => builtIn) && (
              <Text size="xs" c="dimmed" px="sm" pb={4}>
                Groups of your own will show here.
              </Text>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function GroupRow({ group }: { group: AudienceGroup }) {
  const { id, slug, name, builtIn, audienceCount } = group;
  const [search] = useSearchParams();
  const [current, setCurrent] = useSearchParam('group');
  const openDialog = useDialog();
  const isCurrent = (current ?? 'all') === slug;
  const target = new URLSearchParams({ ...Object.fromEntries(search), group: slug });

  const rename = () => openDialog((close) => <GroupDialog group={group} onClose={close} />);

  const remove = () =>
    confirmThen(
      { title: `Delete the group “${name}”?`, message: 'Its audiences stay.', action: 'Delete' },
      () => {
        if (isCurrent) setCurrent(null);
        return mutate(DeleteGroup, { id });
      },
      'Group deleted',
    );

  return (
    <div className={classes.group}>
      <Link to={`?${target}`} aria-current={isCurrent || undefined}>
        <span>{name}</span> <span>{formatNumber(audienceCount)}</span>
      </Link>
      {!builtIn && (
        <Can to="draft">
          <ActionsMenu of={name}>
            <Menu.Item leftSection={<Pencil size={16} />} onClick={rename}>
              Rename
            </Menu.Item>
            <DeleteItem onClick={remove} />
          </ActionsMenu>
        </Can>
      )}
    </div>
  );
}

function GroupDialog({ group, onClose }: { group?: AudienceGroup; onClose(): void }) {
  const editor = useEditor({
    values: { name: group?.name ?? '' },
    validate: { name: NAME_NEEDED },
    save: ({ name }) =>
      group ? mutate(RenameGroup, { id: group.id, name }) : mutate(CreateGroup, { name }),
    onSaved: onClose,
  });

  return (
    <EditorModal
      editor={editor}
      title={group ? 'Rename the group' : 'New group'}
      size="sm"
      onClose={onClose}
    >
      <TextInput label="Name" data-autofocus {...editor.form.getInputProps('name')} />
    </EditorModal>
  );
}
