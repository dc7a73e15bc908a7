import { countOf } from '../../format/numbers.ts';
import { notify } from '../../ui/action.ts';
import { type Draft, placedSteps, START } from '../draft/draft.ts';
import {
  find,
  newStepId,
  withoutPath,
  withoutStep,
  withStep,
  withStepCopied,
  withStepMoved,
} from '../draft/edits.ts';
import { focusCard, type TreeEdits } from './scene.ts';

export function treeEdits(
  draft: Draft,
  set: (draft: Draft) => void,
  select: (id: string) => void,
): TreeEdits {
  /** More may go than the user was looking at. */
  function cut(next: Draft, expected: number): void {
    const lost = placedSteps(draft).length - placedSteps(next).length;
    if (lost > expected) notify(`${countOf(lost, 'step')} deleted. You can undo that.`, 'gray');
    set(next);
  }

  return {
    add(place, step) {
      const id = newStepId(step);
      set(withStep(draft, place, id, step));
      select(id);
    },
    remove(id) {
      const { place, row } = find(draft, id);
      cut(withoutStep(draft, id), 1);
      focusCard(row[place.index - 1]?.id ?? place.fork ?? START);
    },
    removePath: (fork, path) => cut(withoutPath(draft, fork, path), 0),
    duplicate: (id) => set(withStepCopied(draft, id)),
    move(id, by) {
      set(withStepMoved(draft, id, by));
      focusCard(id);
    },
  };
}
