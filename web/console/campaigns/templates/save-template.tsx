import { Text, Textarea, TextInput } from '@mantine/core';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';

const CreateTemplate = graphql(`
  mutation CreateTemplate($input: CreateTemplateInput!) { createTemplate(input: $input) { id } }
`);

interface SaveTemplateProps {
  name: string;
  source: { fromCampaign: string } | { fromExperience: string };
  onClose(): void;
}

export function SaveTemplate({ name, source, onClose }: SaveTemplateProps) {
  const editor = useEditor({
    values: { name, description: '' },
    validate: { name: NAME_NEEDED },
    save: (values) => mutate(CreateTemplate, { input: { ...values, ...source } }),
    onSaved: onClose,
    done: 'Template saved',
  });

  return (
    <EditorModal editor={editor} title="Save as a template" size="md" onClose={onClose}>
      <Text c="dimmed">The template is a copy of what is saved now, without dates.</Text>
      <TextInput label="Name" data-autofocus {...editor.form.getInputProps('name')} />
      <Textarea
        label="Description"
        placeholder="Optional"
        {...editor.form.getInputProps('description')}
      />
    </EditorModal>
  );
}
