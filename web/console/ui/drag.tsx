import {
  type Active,
  type CollisionDetection,
  closestCorners,
  DndContext,
  KeyboardSensor,
  type Over,
  PointerSensor,
  useDndContext,
  useSensor,
  useSensors,
} from '@dnd-kit/core';
import { sortableKeyboardCoordinates, useSortable } from '@dnd-kit/sortable';
import { CSS } from '@dnd-kit/utilities';
import { ActionIcon } from '@mantine/core';
import { GripVertical } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCan } from '../session/roles.tsx';

const nameOf = (item: Active | Over) => `“${item.data.current?.name}”`;

/** The library's own would read out ids. */
const ANNOUNCEMENTS = {
  onDragStart: ({ active }: { active: Active }) => `Picked up ${nameOf(active)}.`,
  onDragOver: ({ active, over }: { active: Active; over: Over | null }) =>
    over && over.id !== active.id ? `${nameOf(active)} is over ${nameOf(over)}.` : undefined,
  onDragEnd: ({ active }: { active: Active }) => `Dropped ${nameOf(active)}.`,
  onDragCancel: ({ active }: { active: Active }) => `${nameOf(active)} stays where it was.`,
};

interface DragAreaProps {
  onDrop(id: string, targetId: string): void;
  /** Finds the target, where that is not the item with the closest corners. */
  findTarget?: CollisionDetection;
  children: ReactNode;
}

/** Dragging by pointer, or with the space bar and the arrow keys. */
export function DragArea({ onDrop, findTarget = closestCorners, children }: DragAreaProps) {
  const sensors = useSensors(
    useSensor(PointerSensor, { activationConstraint: { distance: 4 } }),
    useSensor(KeyboardSensor, { coordinateGetter: sortableKeyboardCoordinates }),
  );

  return (
    <DndContext
      sensors={sensors}
      collisionDetection={findTarget}
      accessibility={{ announcements: ANNOUNCEMENTS }}
      onDragEnd={({ active, over }) => {
        if (over && over.id !== active.id) onDrop(String(active.id), String(over.id));
      }}
    >
      {children}
    </DndContext>
  );
}

/** The kind of item that is being dragged, if any is. */
export function useDraggedKind(): string | undefined {
  return useDndContext().active?.data.current?.kind;
}

/** Spread `props` on the item, and show `handle` in it. Only items of its kind can take its place. */
export function useDragItem({ id, name }: { id: string; name: string }, kind = 'item') {
  const mayEdit = useCan('draft');
  const draggedKind = useDraggedKind() ?? kind;
  const item = useSortable({
    id,
    data: { name, kind },
    disabled: { draggable: !mayEdit, droppable: draggedKind !== kind },
  });

  const style = {
    position: 'relative' as const,
    transform: CSS.Translate.toString(item.transform),
    transition: item.transition,
    ...(item.isDragging && { zIndex: 10, boxShadow: 'var(--mantine-shadow-lg)' }),
  };
  const handle = mayEdit && (
    <ActionIcon
      ref={item.setActivatorNodeRef}
      variant="transparent"
      c="dimmed"
      size={24}
      aria-label={`Reorder ${name}`}
      style={{ cursor: 'grab', touchAction: 'none' }}
      {...item.attributes}
      {...item.listeners}
    >
      <GripVertical size={16} />
    </ActionIcon>
  );
  return { props: { ref: item.setNodeRef, style }, handle };
}
