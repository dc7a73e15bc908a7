import { arrayMove } from '@dnd-kit/sortable';
import { useState } from 'react';
import { attempt } from './action.ts';

interface Identified {
  readonly id: string;
}

/** The ids, once `id` has taken the place of `targetId`. */
export function idsAfterMove(items: readonly Identified[], id: string, targetId: string): string[] {
  const ids = items.map((item) => item.id);
  return arrayMove(ids, ids.indexOf(id), ids.indexOf(targetId));
}

/** Shows a new order at once, while it is being saved. */
export function usePendingOrder() {
  const [pending, setPending] = useState<readonly string[]>([]);

  return {
    sorted: <Item extends Identified>(items: readonly Item[]) =>
      items.toSorted((a, b) => pending.indexOf(a.id) - pending.indexOf(b.id)),

    async reorder(ids: readonly string[], save: () => Promise<unknown>) {
      setPending(ids);
      await attempt(save);
      setPending([]);
    },
  };
}
