import { useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { useLocation } from 'react-router';
import { mutate } from '../../api/data.ts';
import { Refusal } from '../../api/refusal.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { UpdateJourney } from '../actions.tsx';
import { draftInput, draftOf, formPath, nodeAt } from '../draft/draft.ts';
import { draftGaps } from '../draft/gaps.ts';
import { useUndo } from '../draft/use-undo.ts';
import type { Journey } from '../journey.ts';

/** The form of a whole draft. Whatever keeps it from being saved opens the panel that holds it. */
export function useDraftEditor(journey: Journey) {
  const stored = draftOf(journey);
  const element = useRef<HTMLFormElement>(null);
  const saves = useRef(0);
  const [selected, select] = useState<string | null>(null);
  const open = (path: string) => flushSync(() => select(nodeAt(path)));

  // A link to a problem names its node.
  const location = useLocation();
  const [followed, setFollowed] = useState<string>();
  if (followed !== location.key) {
    setFollowed(location.key);
    if (location.state?.node) select(location.state.node);
  }

  const editor = useEditor({
    values: stored,
    validate: (draft) => Object.fromEntries(draftGaps(draft)),
    async save(draft) {
      const { id, version } = journey;
      try {
        await mutate(UpdateJourney, { id, version, input: draftInput(draft) });
      } catch (error) {
        const field = error instanceof Refusal ? error.facts.field : undefined;
        if (!(error instanceof Refusal) || !field || field === 'expectedVersion') throw error;
        const path = formPath(draft, field);
        open(path);
        throw new Refusal(error.message, { ...error.facts, field: path });
      }
    },
    onSaved: () => {
      saves.current += 1;
    },
  });
  const { form } = editor;

  /** Answers whether all is saved now. */
  async function save(): Promise<boolean> {
    if (!element.current) return false;
    const [gap] = draftGaps(form.getValues());
    if (gap) open(gap[0]);
    const before = saves.current;
    await editor.submit(element.current);
    return saves.current > before;
  }

  const history = useUndo(form.values, stored, form.setValues);
  return { editor, element, stored, selected, select, save, ...history };
}
