import { Checkbox, TextInput } from '@mantine/core';
import type { Block } from '../../../../src/domain/mail/block.ts';
import { mutate } from '../../api/data.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { CreatePart } from '../parts/part.ts';
import { copyOf, idOf, newBlock, placeOf } from './blocks.ts';
import { useWorkbench } from './workbench.ts';

export function SaveSnippet({ block, onClose }: { block: Block; onClose(): void }) {
  const { blocks, edits } = useWorkbench();
  const isInColumn = placeOf(blocks, idOf(block))?.within !== undefined;
  const editor = useEditor({
    values: { name: '', replaces: !isInColumn },
    validate: { name: NAME_NEEDED },
    async save({ name, replaces }) {
      const input = { name, kind: 'SNIPPET' as const, blocks: [copyOf(block)] };
      const { id } = (await mutate(CreatePart, { input })).createMailPart;
      if (replaces) edits?.replace(idOf(block), newBlock('snippet', { snippet: id }));
    },
    onSaved: onClose,
    done: 'Snippet saved',
  });

  return (
    <EditorModal editor={editor} title="Save as a snippet" size="md" onClose={onClose}>
      <TextInput label="Name" data-autofocus {...editor.form.getInputProps('name')} />
      {!isInColumn && (
        <Checkbox
          label="Use it here, in place of the block"
          description="A later change to the snippet then shows here too."
          {...editor.form.getInputProps('replaces', { type: 'checkbox' })}
        />
      )}
    </EditorModal>
  );
}
