// Blocks are dragged from the palette, the outline or the preview, to a gap in either of the last two.
import {
  type CollisionDetection,
  DragOverlay,
  type Modifier,
  useDraggable,
  useDroppable,
} from '@dnd-kit/core';
import { getEventCoordinates } from '@dnd-kit/utilities';
import type { CSSProperties, PointerEventHandler, ReactNode } from 'react';
import { DragArea, useDraggedKind } from '../../ui/drag.tsx';
import { BLOCK_NAMES } from '../block-words.ts';
import { BLOCK_ICONS } from './block-kinds.ts';
import { type BlockType, fitsColumn, type Place } from './blocks.ts';
import classes from './editor.module.css';
import { useWorkbench } from './workbench.ts';

type View = 'palette' | 'outline' | 'preview';

/** How far beside a gap the pointer may be, in pixels. */
const REACH = 24;

const nearestGap: CollisionDetection = ({
  droppableContainers,
  droppableRects,
  pointerCoordinates,
}) => {
  if (!pointerCoordinates) return [];
  const { x, y } = pointerCoordinates;

  return droppableContainers
    .flatMap(({ id, node }) => {
      const rect = droppableRects.get(id);
      const view = node.current?.closest('[data-takes-blocks]')?.getBoundingClientRect();
      const isInView =
        view && x >= view.left && x <= view.right && y >= view.top && y <= view.bottom;
      if (!rect || !isInView) return [];
      const aside = Math.max(rect.left - x, x - rect.right, 0);
      const away = Math.max(rect.top - y, y - rect.bottom, 0);
      return [{ id, data: { value: away + (aside > REACH ? 10 : 1) * aside } }];
    })
    .sort((a, b) => a.data.value - b.data.value);
};

/** What is dragged may be as large as the mail, so its name follows the pointer instead. */
const atPointer: Modifier = ({ activatorEvent, activeNodeRect, transform }) => {
  const start = activatorEvent && getEventCoordinates(activatorEvent);
  if (!start || !activeNodeRect) return transform;
  const [x, y] = [start.x - activeNodeRect.left, start.y - activeNodeRect.top];
  return { ...transform, x: transform.x + x + 10, y: transform.y + y + 10 };
};

export function BlockDragArea({ children }: { children: ReactNode }) {
  const { edits, select } = useWorkbench();

  function drop(dragged: string, gap: string): void {
    const [view, what = ''] = dragged.split(' ');
    const { place } = JSON.parse(gap) as { place: Place };
    if (view === 'palette') edits?.add(what as BlockType, place);
    else {
      edits?.move(what, place);
      select(what);
    }
  }

  return (
    <DragArea onDrop={drop} findTarget={nearestGap}>
      {children}
      <DragOverlay dropAnimation={null} modifiers={[atPointer]} style={{ pointerEvents: 'none' }}>
        <Dragged />
      </DragOverlay>
    </DragArea>
  );
}

function Dragged() {
  const type = useDraggedKind() as BlockType | undefined;
  if (!type) return null;
  const Icon = BLOCK_ICONS[type];
  return (
    <div className={classes.dragged}>
      <Icon size={16} />
      {BLOCK_NAMES[type]}
    </div>
  );
}

/** Spread it on what is dragged. The keyboard has keys of its own for moving a block. */
export function useBlockDrag(view: View, type: BlockType, id: string = type) {
  const { setNodeRef, listeners, isDragging } = useDraggable({
    id: `${view} ${id}`,
    data: { name: BLOCK_NAMES[type], kind: type },
    disabled: !useWorkbench().edits,
  });
  return {
    ref: setNodeRef,
    onPointerDown: listeners?.onPointerDown as PointerEventHandler | undefined,
    'data-dragging': isDragging || undefined,
  };
}

interface GapProps {
  view: View;
  place: Place;
  className?: string;
  style?: CSSProperties;
  children?: ReactNode;
}

export function Gap({ view, place, className = classes.gap, ...props }: GapProps) {
  const dragged = useDraggedKind() as BlockType | undefined;
  const { index, within } = place;
  const { setNodeRef, isOver } = useDroppable({
    id: JSON.stringify({ view, place }),
    data: { name: `place ${index + 1}${within ? ` of column ${within.column + 1}` : ''}` },
    disabled: Boolean(within && dragged && !fitsColumn(dragged)),
  });
  return <div ref={setNodeRef} className={className} data-over={isOver || undefined} {...props} />;
}
