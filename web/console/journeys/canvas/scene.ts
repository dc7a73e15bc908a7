// What the pieces of a canvas show and do.
import { createContext, use } from 'react';
import type { Draft } from '../draft/draft.ts';
import type { Place } from '../draft/edits.ts';
import type { Step } from '../draft/step.ts';
import type { Problem, RunCounts } from '../journey.ts';

export interface Flag extends Pick<Problem, 'severity' | 'message'> {
  /** `GAP` is a field that is yet to be filled in. */
  readonly code: Problem['code'] | 'GAP';
}

export interface TreeEdits {
  add(place: Place, step: Step): void;
  remove(id: string): void;
  removePath(fork: string, path: number): void;
  duplicate(id: string): void;
  move(id: string, by: -1 | 1): void;
}

export interface Scene {
  readonly draft: Draft;
  /** The id of the journey whose draft it is, if that is being edited. */
  readonly journey?: string;
  /** The node whose panel is open. */
  readonly selected: string | null;
  select(id: string | null): void;
  readonly counts?: RunCounts;
  /** Absent where nothing can be changed. */
  readonly edits?: TreeEdits;
  flagsOf?(id: string): readonly Flag[];
  /** A word at the foot of a card, such as how it differs from what is live. */
  noteOf?(id: string): string | undefined;
}

export const SceneContext = createContext<Scene | undefined>(undefined);

export function useScene(): Scene {
  const scene = use(SceneContext);
  if (!scene) throw new Error('This needs a canvas around it.');
  return scene;
}

/** It may be on its way to the screen, and a menu that is closing may still take the focus. */
export function focusCard(id: string): void {
  const card = () => document.querySelector<HTMLElement>(`[data-card="${CSS.escape(id)}"]`);
  card()?.focus({ preventScroll: true });
  requestAnimationFrame(() => card()?.focus({ preventScroll: true }));
}
