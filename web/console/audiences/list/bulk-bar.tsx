import { Button, Group, Menu, Text } from '@mantine/core';
import { ChevronDown, FolderMinus, FolderPlus, Trash2 } from 'lucide-react';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { countOf } from '../../format/numbers.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { needed } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { useDialog } from '../../ui/dialogs.tsx';
import type { Named } from '../audience.ts';
import { useDeleteAudiences } from '../delete-audiences.tsx';
import { GroupSelect } from '../group-select.tsx';
import classes from './list.module.css';

const ADD = {
  title: 'Add to groups',
  verb: 'Add',
  done: 'Added to the groups',
  icon: FolderPlus,
  mutation: graphql(`
    mutation AddToGroups($audiences: [ID!]!, $groups: [ID!]!) {
      filed: addAudiencesToGroups(audiences: $audiences, groups: $groups) { id }
    }
  `),
};

const REMOVE = {
  title: 'Remove from groups',
  verb: 'Remove',
  done: 'Removed from the groups',
  icon: FolderMinus,
  mutation: graphql(`
    mutation RemoveFromGroups($audiences: [ID!]!, $groups: [ID!]!) {
      filed: removeAudiencesFromGroups(audiences: $audiences, groups: $groups) { id }
    }
  `),
};

interface BulkBarProps {
  audiences: readonly Named[];
  onDone(): void;
}

export function BulkBar({ audiences, onDone }: BulkBarProps) {
  const openDialog = useDialog();
  const remove = useDeleteAudiences(onDone);
  if (audiences.length === 0) return null;

  const file = (filing: typeof ADD) =>
    openDialog((close) => (
      <FilingDialog filing={filing} audiences={audiences} onDone={onDone} onClose={close} />
    ));

  return (
    <Group className={classes.bulk} gap="xs" role="region" aria-label="Selection">
      <Text fw={500}>{countOf(audiences.length, 'audience')} selected</Text>
      <Button size="xs" onClick={onDone}>
        Clear
      </Button>
      <Menu position="top-end">
        <Menu.Target>
          <Button variant="default" size="xs" rightSection={<ChevronDown size={14} />}>
            Select an action
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          {[ADD, REMOVE].map((filing) => (
            <Menu.Item
              key={filing.verb}
              leftSection={<filing.icon size={16} />}
              onClick={() => file(filing)}
            >
              {filing.title}
            </Menu.Item>
          ))}
          <Menu.Item
            color="red"
            leftSection={<Trash2 size={16} />}
            onClick={() => remove(audiences)}
          >
            Delete audiences
          </Menu.Item>
        </Menu.Dropdown>
      </Menu>
    </Group>
  );
}

interface FilingDialogProps extends BulkBarProps {
  filing: typeof ADD;
  onClose(): void;
}

function FilingDialog({ filing, audiences, onDone, onClose }: FilingDialogProps) {
  const editor = useEditor({
    values: { groups: [] as string[] },
    validate: { groups: needed('Choose a group.') },
    save: ({ groups }) =>
      mutate(filing.mutation, { groups, audiences: audiences.map(({ id }) => id) }),
    done: filing.done,
    onSaved() {
      onDone();
      onClose();
    },
  });

  return (
    <EditorModal
      editor={editor}
      title={filing.title}
      submitLabel={`${filing.verb} ${countOf(audiences.length, 'audience')}`}
      size="md"
      onClose={onClose}
    >
      <GroupSelect {...editor.form.getInputProps('groups')} />
    </EditorModal>
  );
}
