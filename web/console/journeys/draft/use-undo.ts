import { useState } from 'react';
import { differences, isSame, mergeEdits } from '../../forms/merge.ts';

interface Edit<Values> {
  readonly before: Values;
  readonly after: Values;
}

const valueAt = (values: unknown, path: string) =>
  path.split('.').reduce((value, key) => (value as Record<string, unknown>)?.[key], values);

/** The one text or number that an edit changed, if that is all that it did. */
function typedField({ before, after }: Edit<unknown>): string | undefined {
  const [path, other] = differences(before, after);
  if (path === undefined || other) return undefined;

  const [was, is] = [valueAt(before, path), valueAt(after, path)];
  if (Array.isArray(was) && Array.isArray(is) && was.length === is.length) {
    const inner = typedField({ before: { ...was }, after: { ...is } });
    return inner && `${path}.${inner}`;
  }
  return ['string', 'number'].includes(typeof is) ? path : undefined;
}

/**
 * Undo and redo for a form's values. What comes in with a change of `stored` is no edit of the user's,
 * and stays when theirs are undone.
 */
export function useUndo<Values>(values: Values, stored: Values, set: (values: Values) => void) {
  const [state, setState] = useState({
    values,
    stored,
    done: [] as Edit<Values>[],
    undone: [] as Edit<Values>[],
  });
  const { done, undone } = state;

  if (values !== state.values) {
    const edit = { before: state.values, after: values };
    const last = done.at(-1);
    const goesOn = last && typedField(edit) && typedField(edit) === typedField(last);
    const edits = goesOn ? done.with(-1, { ...last, after: values }) : [...done, edit];
    const isOwn = isSame(stored, state.stored) && !isSame(values, state.values);
    setState(isOwn ? { values, stored, done: edits, undone: [] } : { ...state, values, stored });
  }

  function replay(from: Values, to: Values, stacks: Pick<typeof state, 'done' | 'undone'>): void {
    const { merged } = mergeEdits(from, to, values);
    setState({ ...state, ...stacks, values: merged });
    set(merged);
  }

  const [last, next] = [done.at(-1), undone.at(-1)];
  return {
    undo:
      last &&
      (() =>
        replay(last.after, last.before, { done: done.slice(0, -1), undone: [...undone, last] })),
    redo:
      next &&
      (() =>
        replay(next.before, next.after, { done: [...done, next], undone: undone.slice(0, -1) })),
  };
}
