// What the parts of the editor share: the blocks, the choice among them, and the edits.
import { createContext, use } from 'react';
import type { Block } from '../../../../src/domain/mail/block.ts';
import type { Detail } from '../../experiences/editor/values.ts';
import type { MessageScope } from '../../forms/personal/scope.ts';
import { notify } from '../../ui/action.ts';
import type { Check } from '../checks.tsx';
import type { PartKind } from '../parts/part.ts';
import { firstSettings } from './block-kinds.ts';
import {
  BLOCKS_MAX,
  type BlockType,
  changed,
  copyOf,
  findBlock,
  hasRoomFor,
  idOf,
  inserted,
  moved,
  newBlock,
  type Place,
  placeAfter,
  placeBeside,
  readBlocks,
  without,
} from './blocks.ts';

/** The change is made to the mail as it is by then, which an upload may have kept waiting. */
export type Update = (change: (detail: Detail) => Detail) => void;

export function blockEdits(
  blocks: readonly Block[],
  update: Update,
  selected: string | undefined,
  select: (id: string | undefined) => void,
  scope: MessageScope,
) {
  const edit = (change: (blocks: Block[]) => Block[]) =>
    update((detail) => ({ ...detail, blocks: change(readBlocks(detail.blocks)) }));
  const move = (id: string, to?: Place) => to && edit((all) => moved(all, id, to));

  function insert(block: Block, place: Place): void {
    if (hasRoomFor(blocks, block)) {
      edit((all) => inserted(all, place, block));
      select(idOf(block));
    } else notify(`A mail can hold at most ${BLOCKS_MAX} blocks.`, 'yellow');
  }

  function usualPlace(type: BlockType): Place {
    const end = { index: blocks.length - Number(blocks.at(-1)?.type === 'footer') };
    return (selected && placeAfter(blocks, selected, type)) || end;
  }

  return {
    add: (type: BlockType, place = usualPlace(type)) =>
      insert(newBlock(type, firstSettings(type, scope)), place),
    set: (id: string, settings: object) =>
      edit((all) => changed(all, id, (block) => ({ ...block, ...settings }))),
    replace(id: string, by: Block): void {
      edit((all) => changed(all, id, () => by));
      select(idOf(by));
    },
    move,
    step: (id: string, by: -1 | 1) => move(id, placeBeside(blocks, id, by)),
    duplicate(id: string): void {
      const block = findBlock(blocks, id);
      const place = block && placeAfter(blocks, id, block.type);
      if (place && block.type !== 'content') insert(copyOf(block), place);
    },
    remove(id: string): void {
      if (findBlock(blocks, id)?.type !== 'content') edit((all) => without(all, id));
    },
  };
}

export interface Workbench {
  readonly blocks: readonly Block[];
  readonly selected?: Block;
  select(id: string | undefined): void;
  readonly checks: readonly Check[];
  /** Absent for a mail. */
  readonly part?: PartKind;
  /** Absent where nothing can be changed. */
  readonly edits?: ReturnType<typeof blockEdits>;
}

export const WorkbenchContext = createContext<Workbench | undefined>(undefined);

export function useWorkbench(): Workbench {
  const workbench = use(WorkbenchContext);
  if (!workbench) throw new Error('This needs a mail editor around it.');
  return workbench;
}
