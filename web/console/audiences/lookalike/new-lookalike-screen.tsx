import { Box, SimpleGrid } from '@mantine/core';
import { useNavigate, useSearchParams } from 'react-router';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { EditorForm } from '../../forms/editor-form.tsx';
import { NAME_NEEDED, needed, type Typed } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { useCan } from '../../session/roles.tsx';
import { Page } from '../../ui/page.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty } from '../../ui/states.tsx';
import { AUDIENCES_CRUMB } from '../audience.ts';
import {
  AccessFields,
  detailsInput,
  detailsValues,
  NameFields,
  questionPastExpiry,
} from '../builder/details-fields.tsx';
import { SIZE_NEEDED, TrainingFields } from './training-fields.tsx';

const CreateLookalike = graphql(`
  mutation CreateLookalike($input: CreateLookalikeInput!) { createLookalike(input: $input) { id } }
`);

/** `?seed=ID` chooses the audience to resemble. */
export default function NewLookalikeScreen() {
  const canEdit = useCan('draft');

  return (
    <Page
      title="New lookalike"
      crumbs={[AUDIENCES_CRUMB]}
      description="Baton learns what sets one audience apart, and finds the people who are most like it."
    >
      {canEdit ? <LookalikeForm /> : <Empty title="A viewer cannot build audiences" />}
    </Page>
  );
}

function LookalikeForm() {
  const navigate = useNavigate();
  const [search] = useSearchParams();
  const editor = useEditor({
    values: {
      ...detailsValues(),
      seed: search.get('seed') ?? '',
      source: '',
      size: 1000 as Typed,
      excludedFields: [] as string[],
    },
    validate: {
      name: NAME_NEEDED,
      seed: needed('Choose the people to resemble.'),
      source: needed('Choose the people to pick from.'),
      size: SIZE_NEEDED,
    },
    async save(values) {
      await questionPastExpiry(values.expiresAt);
      const input = { ...detailsInput(values), size: Number(values.size) };
      return mutate(CreateLookalike, { input });
    },
    onSaved: ({ createLookalike }) => navigate(`/audiences/${createLookalike.id}/model`),
  });
  const { form } = editor;

  return (
    <Box maw={800}>
      <EditorForm editor={editor} submitLabel="Find lookalikes">
        <NameFields form={form} />
        <Section title="Model">
          <SimpleGrid cols={{ base: 1, sm: 2 }}>
            <AudienceSelect
              label="People like"
              placeholder="Choose an audience"
              description="The seed. It needs at least 25 members, who are never chosen."
              {...form.getInputProps('seed')}
            />
            <AudienceSelect
              label="Chosen from"
              placeholder="Choose an audience"
              {...form.getInputProps('source')}
            />
            <TrainingFields form={form} />
          </SimpleGrid>
        </Section>
        <AccessFields form={form} />
      </EditorForm>
    </Box>
  );
}
