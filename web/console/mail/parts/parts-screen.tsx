import { Button, Menu, Text } from '@mantine/core';
import { LayoutTemplate, Plus, Puzzle } from 'lucide-react';
import { Link } from 'react-router';
import type { BlockInput } from '../../../../src/domain/mail/block.ts';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { Can } from '../../session/roles.tsx';
import { SettingsPage } from '../../settings/settings-page.tsx';
import { ActionsMenu } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { type Column, DataTable, NameCell } from '../../ui/data-table.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';
import { BLOCK_NAMES } from '../block-words.ts';
import { PART_NOUNS, PARTS_PATH, type Part, type PartKind, PartsQuery } from './part.ts';

const DeletePart = graphql(`mutation DeleteMailPart($id: ID!) { deleteMailPart(id: $id) { id } }`);

const SECTIONS = {
  LAYOUT: {
    title: 'Layouts',
    icon: LayoutTemplate,
    description: "A layout goes around a mail's own blocks, with a header and a footer.",
    hint: "A mail with no layout has your brand's logo above it, and its address below.",
  },
  SNIPPET: {
    title: 'Snippets',
    icon: Puzzle,
    description:
      'A snippet is a few blocks that many mails share, such as an offer or a signature.',
    hint: 'Make one here, or from any block in the mail editor with “Save as a snippet”.',
  },
};

function PartMenu({ part: { id, name, kind } }: { part: Part }) {
  const question = {
    title: `Delete “${name}”?`,
    message: `This cannot be undone. A ${PART_NOUNS[kind]} that a mail uses cannot be deleted.`,
    action: 'Delete',
  };
  return (
    <ActionsMenu of={name}>
      <Menu.Item component={Link} to={`/history?subject=${id}`}>
        History
      </Menu.Item>
      <Can to="draft">
        <Menu.Item component={Link} to={`${PARTS_PATH}/new?copy=${id}`}>
          Duplicate
        </Menu.Item>
        <Menu.Item
          color="red"
          onClick={() =>
            confirmThen(question, () => mutate(DeletePart, { id }), `“${name}” deleted`)
          }
        >
          Delete
        </Menu.Item>
      </Can>
    </ActionsMenu>
  );
}

const COLUMNS: Column<Part>[] = [
  {
    title: 'Name',
    cell: ({ id, name, blocks }) => (
      <NameCell
        name={name}
        to={`${PARTS_PATH}/${id}`}
        detail={(blocks as BlockInput[]).map(({ type }) => BLOCK_NAMES[type]).join(' · ')}
      />
    ),
  },
  {
    title: 'Changed',
    cell: ({ updatedAt, updatedBy }) => (
      <Text>
        <Time value={updatedAt} />, by {updatedBy}
      </Text>
    ),
  },
  { title: 'Actions', kind: 'actions', cell: (part) => <PartMenu part={part} /> },
];

function Parts({ kind, parts }: { kind: PartKind; parts: readonly Part[] }) {
  const { title, icon, description, hint } = SECTIONS[kind];
  const add = (
    <Can to="draft">
      <Button
        component={Link}
        to={`${PARTS_PATH}/new?kind=${kind}`}
        variant="default"
        leftSection={<Plus size={16} />}
      >
        New {PART_NOUNS[kind]}
      </Button>
    </Can>
  );

  return (
    <Section title={title} description={description} actions={add} flush>
      <DataTable
        label={title}
        rows={parts.filter((part) => part.kind === kind)}
        rowKey={({ id }) => id}
        columns={COLUMNS}
        empty={
          <Empty icon={icon} title={`No ${PART_NOUNS[kind]}s yet`}>
            {hint}
          </Empty>
        }
      />
    </Section>
  );
}

export default function PartsScreen() {
  return (
    <SettingsPage
      title="Layouts and snippets"
      description="Write them once. A change reaches every mail that uses them and has not left yet."
    >
      <Loaded query={useData(PartsQuery)}>
        {({ mailParts }) => (
          <>
            <Parts kind="LAYOUT" parts={mailParts.nodes} />
            <Parts kind="SNIPPET" parts={mailParts.nodes} />
          </>
        )}
      </Loaded>
    </SettingsPage>
  );
}
