import { Badge, Box, Group, MultiSelect } from '@mantine/core';
import { Link } from 'react-router';
import { mutate, useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { EditorForm } from '../forms/editor-form.tsx';
import { useFieldChoices } from '../forms/field-choices.ts';
import { ListField } from '../forms/list-field.tsx';
import { useEditor } from '../forms/use-editor.ts';
import { Section } from '../ui/section.tsx';
import { Loaded } from '../ui/states.tsx';
import { type Settings, SettingsQuery, UpdateSettings } from './settings.ts';
import { SettingsPage } from './settings-page.tsx';

const VisibleAudiences = graphql(`
  query VisibleAudiences { audiences(first: 1000) { nodes { id name personalization } } }
`);

export default function WebsiteScreen() {
  return (
    <SettingsPage
      title="Website"
      description="What the tag on your site may learn about its visitor. Anyone using that visitor's browser can read it."
    >
      <Box maw={800}>
        <Loaded query={useData(SettingsQuery)}>
          {({ settings }) => <WebsiteForm settings={settings} />}
        </Loaded>
      </Box>
    </SettingsPage>
  );
}

function WebsiteForm({ settings }: { settings: Settings }) {
  const { version, publicFields, sites, hasDefaultSites } = settings;
  const editor = useEditor({
    values: { publicFields, sites: hasDefaultSites ? [] : sites },
    save: (input) => mutate(UpdateSettings, { version, input }),
    done: 'Settings saved',
  });
  const fields = useFieldChoices(editor.form.values.publicFields);

  return (
    <EditorForm editor={editor} needs="administer">
      <Section
        title="Fields"
        description="Widgets can be personalized with these alone. Leave out anything private."
      >
        <MultiSelect
          aria-label="Fields that the tag may see"
          placeholder="Add a field"
          searchable
          hidePickedOptions
          data={fields}
          {...editor.form.getInputProps('publicFields')}
        />
      </Section>
      <Section
        title="Your sites"
        description="A link that a browser sent, such as a cart's, is used in a message or a widget only if it leads to one of these, or to a subdomain."
      >
        <ListField
          aria-label="Your sites"
          placeholder="Add a site, such as shop.example"
          description={
            hasDefaultSites &&
            `While this is empty, they are those of Baton's address and of your senders: ${sites.join(', ')}.`
          }
          inputWrapperOrder={['input', 'description', 'error']}
          of="words"
          {...editor.form.getInputProps('sites')}
        />
      </Section>
      <Section
        title="Audiences"
        description="The tag sees whether its visitor is in these. Each audience has its own switch for personalization."
      >
        <Loaded query={useData(VisibleAudiences)}>
          {({ audiences }) => (
            <Group gap="xs">
              {audiences.nodes
                .filter(({ personalization }) => personalization)
                .map(({ id, name }) => (
                  <Badge
                    key={id}
                    component={Link}
                    to={`/audiences/${id}`}
                    color="gray"
                    size="lg"
                    fw={500}
                    style={{ cursor: 'pointer' }}
                  >
                    {name}
                  </Badge>
                ))}
            </Group>
          )}
        </Loaded>
      </Section>
    </EditorForm>
  );
}
