import { Checkbox, Textarea, TextInput } from '@mantine/core';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { humanize } from '../../format/words.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { useTopics } from './topics.ts';

const CreateTopic = graphql(`
  mutation CreateTopic($input: CreateTopicInput!) { topic: createTopic(input: $input) { id } }
`);

const UpdateTopic = graphql(`
  mutation UpdateTopic($id: ID!, $input: UpdateTopicInput!, $version: Int) {
    topic: updateTopic(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

interface TopicDialogProps {
  id?: string;
  /** For a new topic: a key that people have already answered. */
  slug?: string;
  onClose(): void;
}

export function TopicDialog({ id, slug: answered = '', onClose }: TopicDialogProps) {
  const topic = useTopics().find((each) => each.id === id);
  const editor = useEditor({
    values: {
      name: topic?.name ?? (answered && humanize(answered)),
      slug: topic?.slug ?? answered,
      description: topic?.description ?? '',
      optIn: topic?.optIn ?? false,
    },
    validate: { name: NAME_NEEDED },
    save: ({ slug, ...input }) =>
      id
        ? mutate(UpdateTopic, { id, input, version: topic?.version })
        : mutate(CreateTopic, { input: { ...input, slug: slug.trim() || undefined } }),
    onSaved: onClose,
    done: 'Topic saved',
  });
  const { form } = editor;

  return (
    <EditorModal
      editor={editor}
      title={id ? 'Edit topic' : 'New topic'}
      submitLabel={id ? 'Save' : 'Create'}
      size="md"
      onClose={onClose}
    >
      <TextInput
        label="Name"
        placeholder="Newsletter"
        data-autofocus
        {...form.getInputProps('name')}
      />
      <Textarea
        label="Description"
        description="People see the name and this on the preference page."
        placeholder="Stories and new products, once a month."
        autosize
        minRows={2}
        {...form.getInputProps('description')}
      />
      <TextInput
        label="Slug"
        description="People's choices are kept under it, so it cannot change later."
        placeholder="Made from the name"
        disabled={Boolean(id)}
        {...form.getInputProps('slug')}
      />
      <Checkbox
        label="Only for those who have said yes"
        description="Otherwise it goes to everyone who has not said no."
        {...form.getInputProps('optIn', { type: 'checkbox' })}
      />
    </EditorModal>
  );
}
