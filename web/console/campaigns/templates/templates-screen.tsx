import { Badge, Button, Card, Group, SimpleGrid, Text, Title } from '@mantine/core';
import { LayoutTemplate } from 'lucide-react';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { Can } from '../../session/roles.tsx';
import { ActionsMenu, DeleteItem } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';
import { CampaignsPage } from '../campaigns-page.tsx';
import { CampaignFromTemplate, ExperienceFromTemplate } from './from-template.tsx';
import { type Template, Templates } from './templates.ts';

const DeleteTemplate = graphql(`
  mutation DeleteTemplate($id: ID!) { deleteTemplate(id: $id) { id } }
`);

export default function TemplatesScreen() {
  return (
    <CampaignsPage
      title="Templates"
      description="Start from a campaign or an experience that has worked before."
    >
      <Loaded query={useData(Templates)}>
        {({ templates: { nodes } }) =>
          nodes.length === 0 ? (
            <Card>
              <Empty icon={LayoutTemplate} title="No templates yet">
                Choose “Save as a template” in the menu of any campaign or experience.
              </Empty>
            </Card>
          ) : (
            <SimpleGrid cols={{ base: 1, sm: 2, lg: 3 }}>
              {nodes.map((template) => (
                <TemplateCard key={template.id} template={template} />
              ))}
            </SimpleGrid>
          )
        }
      </Loaded>
    </CampaignsPage>
  );
}

function TemplateCard({ template }: { template: Template }) {
  const { id, name, description, kind, updatedAt, updatedBy } = template;
  const { stages = [] } = template.content as { stages?: { name: string }[] };
  const openDialog = useDialog();
  const Dialog = kind === 'CAMPAIGN' ? CampaignFromTemplate : ExperienceFromTemplate;

  const remove = () =>
    confirmThen(
      {
        title: `Delete the template “${name}”?`,
        message: 'This cannot be undone. What was made from it stays.',
        action: 'Delete',
      },
      () => mutate(DeleteTemplate, { id }),
      'Template deleted',
    );

  return (
    <Card component="article" aria-label={name}>
      <Group justify="space-between" mb="xs">
        <Badge color={kind === 'CAMPAIGN' ? 'brand' : 'gray'}>
          {kind === 'CAMPAIGN' ? 'Campaign' : 'Experience'}
        </Badge>
        <Can to="draft">
          <ActionsMenu of={name}>
            <DeleteItem onClick={remove} />
          </ActionsMenu>
        </Can>
      </Group>
      <Title order={2}>{name}</Title>
      <Text c="dimmed" flex={1} mt={4}>
        {description ?? stages.map((stage) => stage.name).join(' → ')}
      </Text>
      <Group justify="space-between" mt="md">
        <Text size="xs" c="dimmed">
          Saved <Time value={updatedAt} /> by {updatedBy}
        </Text>
        <Can to="draft">
          <Button
            variant="default"
            size="xs"
            onClick={() => openDialog((close) => <Dialog template={template} onClose={close} />)}
          >
            Use
          </Button>
        </Can>
      </Group>
    </Card>
  );
}
