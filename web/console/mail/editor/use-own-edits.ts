import { useWindowEvent } from '@mantine/hooks';
import { useRef } from 'react';
import type { Detail } from '../../experiences/editor/values.ts';
import { isSame } from '../../forms/merge.ts';
import { useUndo } from '../../journeys/draft/use-undo.ts';
import type { Update } from './workbench.ts';

/** Undo for the user's own edits, and not for what others change in the form meanwhile. */
export function useOwnEdits(detail: Detail, updateForm: Update) {
  const written = useRef(detail);
  const stored = useRef(detail);
  if (!isSame(detail, written.current)) stored.current = written.current = detail;

  const update: Update = (change) =>
    updateForm((last) => {
      written.current = change(last);
      return written.current;
    });
  return { update, ...useUndo(detail, stored.current, (values) => update(() => values)) };
}

const TYPED_IN = 'input:not([type=radio], [type=checkbox]), textarea, [contenteditable]';

/** A field that is being typed in keeps its own undo. The screen behind the editor gets none. */
export function useUndoKeys(undo?: () => void, redo?: () => void): void {
  const onKey = (event: KeyboardEvent) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || (key !== 'z' && key !== 'y')) return;
    if ((event.target as Element).matches(TYPED_IN)) return;

    event.preventDefault();
    event.stopPropagation();
    (key === 'y' || event.shiftKey ? redo : undo)?.();
  };
  useWindowEvent('keydown', onKey, true);
}
