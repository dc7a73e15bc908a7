import { TextInput } from '@mantine/core';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED, needed, type Typed } from '../../forms/fields.ts';
import { NumberField } from '../../forms/number-field.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { UpdateWarehouseExport, type WarehouseExport } from './warehouse.ts';

const CreateWarehouseExport = graphql(`
  mutation CreateWarehouseExport($input: CreateWarehouseExportInput!) {
    createWarehouseExport(input: $input) { id }
  }
`);

export function WarehouseDialog({ saved, onClose }: { saved?: WarehouseExport; onClose(): void }) {
  const editor = useEditor({
    values: {
      name: saved?.name ?? '',
      folder: saved?.folder ?? '',
      everyHours: (saved?.everyHours ?? 24) as Typed,
    },
    validate: {
      name: NAME_NEEDED,
      folder: needed('Name its folder.'),
      everyHours: needed('Say how often.'),
    },
    async save({ name, folder, everyHours }) {
      const input = { name, everyHours: Number(everyHours) };
      if (saved)
        await mutate(UpdateWarehouseExport, { id: saved.id, version: saved.version, input });
      else await mutate(CreateWarehouseExport, { input: { ...input, folder } });
    },
    onSaved: onClose,
    done: 'Export saved',
  });
  const { form } = editor;

  return (
    <EditorModal
      editor={editor}
      title={saved ? 'Edit warehouse export' : 'Add a warehouse export'}
      needs="administer"
      onClose={onClose}
    >
      <TextInput label="Name" data-autofocus {...form.getInputProps('name')} />
      <TextInput
        label="Folder"
        description="A name under the server's folder for exports. Files that an earlier export left there are replaced."
        placeholder="analytics"
        disabled={saved !== undefined}
        {...form.getInputProps('folder')}
      />
      <NumberField
        label="Write it every"
        unit="hours"
        min={1}
        max={168}
        isWhole
        {...form.getInputProps('everyHours')}
      />
    </EditorModal>
  );
}
