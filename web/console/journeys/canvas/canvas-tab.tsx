import { Button, Stack } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { Eye } from 'lucide-react';
import { useState } from 'react';
import { useOutletContext } from 'react-router';
import { EditorNotices } from '../../forms/editor-form.tsx';
import { isSame } from '../../forms/merge.ts';
import { useCan } from '../../session/roles.tsx';
import { type Draft, type DraftInput, draftValues, START } from '../draft/draft.ts';
import { startGaps, stepGaps } from '../draft/gaps.ts';
import { isRunning, type Journey } from '../journey.ts';
import { WaitingPeople } from '../runs/waiting-people.tsx';
import { Canvas } from './canvas.tsx';
import type { Flag, Scene } from './scene.ts';
import { StepPreview } from './step-preview.tsx';
import { problemInWords } from './step-words.ts';
import { Toolbar } from './toolbar.tsx';
import { treeEdits } from './tree-edits.ts';
import { useDraftEditor } from './use-draft-editor.ts';

/** What a node's own panel sets. */
function settingsOf({ steps, order: _, ...start }: Draft, id: string) {
  const step = steps[id];
  if (id === START) return start;
  return step && { ...step, paths: step.paths.map(({ steps: _steps, ...path }) => path) };
}

function flagsOf(id: string, draft: Draft, stored: Draft, { problems }: Journey): Flag[] {
  const step = draft.steps[id];
  const gaps = step ? stepGaps(step, id) : startGaps(draft);
  // The server has seen only what is saved.
  const isChecked = isSame(settingsOf(draft, id), settingsOf(stored, id));
  const found = problems.filter(
    ({ stepId, code }) => isChecked && (stepId ?? START) === id && code !== 'NO_STEPS',
  );

  return [
    ...gaps.map(([, message]) => ({ severity: 'ERROR', code: 'GAP', message }) as const),
    ...found.map((problem) => ({ ...problem, message: problemInWords(problem, draft) })),
  ];
}

function differenceFrom(live: Draft, draft: Draft, id: string): string | undefined {
  if (!settingsOf(live, id)) return 'New';
  return isSame(settingsOf(live, id), settingsOf(draft, id)) ? undefined : 'Changed';
}

export default function CanvasTab() {
  const journey = useOutletContext<Journey>();
  const mayEdit = useCan('draft');
  const { editor, element, stored, selected, select, save, undo, redo } = useDraftEditor(journey);
  const { form, isDirty } = editor;
  const draft = form.values;
  const live = isRunning(journey) && draftValues(journey.published as DraftInput);
  const [previewed, setPreviewed] = useState<string>();
  const message = stored.steps[previewed ?? ''];

  useHotkeys([
    ['mod+Z', () => undo?.()],
    ['mod+shift+Z', () => redo?.()],
    ['mod+Y', () => redo?.()],
  ]);
  useHotkeys([['mod+S', () => mayEdit && void save()]], []);

  const scene: Scene = {
    draft,
    journey: journey.id,
    selected,
    select,
    counts: journey.status === 'DRAFT' ? undefined : journey.counts,
    edits: mayEdit ? treeEdits(draft, form.setValues, select) : undefined,
    flagsOf: (id) => flagsOf(id, draft, stored, journey),
    noteOf: (id) => (live ? differenceFrom(live, draft, id) : undefined),
  };

  async function preview(id: string): Promise<void> {
    if (!isDirty || (await save())) setPreviewed(id);
  }

  const aboutNode = (id: string) => (
    <>
      <WaitingPeople journey={journey} step={id} />
      {draft.steps[id]?.kind === 'send' && (
        <Button variant="default" leftSection={<Eye size={16} />} onClick={() => preview(id)}>
          {isDirty ? 'Save and preview' : 'Preview'}
        </Button>
      )}
    </>
  );
  // The form would name each field, of panels that are not open too.
  const takenIn = editor.takenIn.length > 0 ? ['the draft'] : [];

  return (
    <>
      <form
        ref={element}
        noValidate
        onSubmit={(event) => {
          event.preventDefault();
          if (event.target === event.currentTarget) void save();
        }}
      >
        <Canvas
          scene={scene}
          form={form}
          aboutNode={aboutNode}
          toolbar={
            <Stack gap="xs">
              <Toolbar
                journey={journey}
                isDirty={isDirty}
                isSaving={editor.isSaving}
                undo={undo}
                redo={redo}
              />
              <EditorNotices editor={{ ...editor, takenIn }} />
            </Stack>
          }
        />
      </form>
      {previewed && message?.kind === 'send' && (
        <StepPreview
          journey={journey.id}
          id={previewed}
          step={message}
          onClose={() => setPreviewed(undefined)}
        />
      )}
    </>
  );
}
