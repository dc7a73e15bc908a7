import { mutate } from '../api/data.ts';
import { EditorModal } from '../forms/editor-modal.tsx';
import { needed } from '../forms/fields.ts';
import { useEditor } from '../forms/use-editor.ts';
import { MOVE_WARNING, MoveExperience } from './actions.ts';
import { StageSelect } from './stage-select.tsx';
import type { Summary } from './summary.ts';

export function MoveDialog({ experience, onClose }: { experience: Summary; onClose(): void }) {
  const { id, name, status } = experience;
  const editor = useEditor({
    values: { stage: experience.stage?.id ?? '' },
    validate: { stage: needed('Choose a stage.') },
    save: ({ stage }) => mutate(MoveExperience, { id, stage }),
    onSaved: onClose,
    done: 'Experience moved',
  });

  return (
    <EditorModal
      editor={editor}
      title={`Move “${name}”`}
      submitLabel="Move"
      size="md"
      onClose={onClose}
    >
      <StageSelect
        placeholder="Choose a stage"
        clearable={false}
        description={status === 'PUBLISHED' && MOVE_WARNING}
        {...editor.form.getInputProps('stage')}
      />
    </EditorModal>
  );
}
