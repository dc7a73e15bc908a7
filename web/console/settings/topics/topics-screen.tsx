import { Badge, Button, Card, Code } from '@mantine/core';
import { Plus, Tags } from 'lucide-react';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { Can } from '../../session/roles.tsx';
import { ActionsMenu, DeleteItem, EditItem } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { type Column, DataTable, NameCell } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { SettingsPage } from '../settings-page.tsx';
import { ConfirmationSection } from './confirmation.tsx';
import { PageTextsSection } from './page-texts.tsx';
import { TopicDialog } from './topic-dialog.tsx';
import { type Topic, TopicsQuery } from './topics.ts';
import { UnknownConsentKeys } from './unknown-keys.tsx';

const DeleteTopic = graphql(`mutation DeleteTopic($id: ID!) { deleteTopic(id: $id) { id } }`);

const COLUMNS: Column<Topic>[] = [
  {
    title: 'Topic',
    cell: ({ name, description }) => <NameCell name={name} detail={description} />,
  },
  { title: 'Field', cell: ({ slug }) => <Code>consent.{slug}</Code> },
  {
    title: 'Who gets it',
    cell: ({ optIn }) => (
      <Badge color={optIn ? 'blue' : 'gray'}>
        {optIn ? 'Those who said yes' : 'All but those who said no'}
      </Badge>
    ),
  },
  { title: 'Actions', kind: 'actions', cell: (topic) => <TopicMenu topic={topic} /> },
];

export default function TopicsScreen() {
  const openDialog = useDialog();

  return (
    <SettingsPage
      title="Topics"
      description="Kinds of marketing that people can choose among, instead of all or nothing."
      actions={
        <Can>
          <Button
            leftSection={<Plus size={16} />}
            onClick={() => openDialog((close) => <TopicDialog onClose={close} />)}
          >
            New topic
          </Button>
        </Can>
      }
    >
      <Card padding={0}>
        <Loaded query={useData(TopicsQuery)}>
          {({ topics }) => (
            <DataTable
              label="Topics"
              rows={topics.nodes}
              rowKey={({ id }) => id}
              columns={COLUMNS}
              empty={
                <Empty icon={Tags} title="No topics yet">
                  For example: a newsletter, and special offers.
                </Empty>
              }
            />
          )}
        </Loaded>
      </Card>
      <UnknownConsentKeys />
      <PageTextsSection />
      <ConfirmationSection />
    </SettingsPage>
  );
}

function TopicMenu({ topic: { id, name } }: { topic: Topic }) {
  const openDialog = useDialog();
  const edit = () => openDialog((close) => <TopicDialog id={id} onClose={close} />);
  const message =
    "It leaves the preference page. People's choices are kept, and count again for a topic with the same slug.";
  const remove = () =>
    confirmThen(
      { title: `Delete “${name}”?`, message, action: 'Delete' },
      () => mutate(DeleteTopic, { id }),
      'Topic deleted',
    );

  return (
    <Can>
      <ActionsMenu of={name}>
        <EditItem onClick={edit} />
        <DeleteItem onClick={remove} />
      </ActionsMenu>
    </Can>
  );
}
