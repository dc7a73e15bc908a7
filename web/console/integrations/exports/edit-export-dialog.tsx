import { TextInput } from '@mantine/core';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { TopicSelect } from '../../settings/topics/topic-select.tsx';
import { type Export, ExportQuery } from './export.tsx';
import { MAPPING_CHECKS, MappingFields, mappingInput } from './mapping-fields.tsx';
import { choosesOptOuts, OptOutSelect } from './opt-out-select.tsx';

const UpdateExport = graphql(`
  mutation UpdateExport($id: ID!, $input: UpdateExportInput!, $version: Int!) {
    updateExport(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

export function EditExportDialog({ opened, onClose }: { opened: Export; onClose(): void }) {
  const { id, version, name, mapping, optOutChannel, topic } =
    useData(ExportQuery, { id: opened.id }).data?.export ?? opened;
  const hasChoice = choosesOptOuts(opened.connection?.provider, opened.purpose);
  const editor = useEditor({
    values: {
      name,
      mapping,
      optOutChannel: hasChoice ? optOutChannel : undefined,
      topic: topic?.id ?? null,
    },
    validate: { name: NAME_NEEDED, mapping: MAPPING_CHECKS },
    save: (values) =>
      mutate(UpdateExport, {
        id,
        version,
        input: { ...values, mapping: mappingInput(values.mapping) },
      }),
    onSaved: onClose,
    done: 'Export saved',
  });

  return (
    <EditorModal editor={editor} title="Edit export" onClose={onClose}>
      <TextInput label="Name" data-autofocus {...editor.form.getInputProps('name')} />
      {hasChoice && <OptOutSelect {...editor.form.getInputProps('optOutChannel')} />}
      {opened.purpose === 'TARGET' && !opened.experience && (
        <TopicSelect {...editor.form.getInputProps('topic')} />
      )}
      <MappingFields form={editor.form} />
    </EditorModal>
  );
}
