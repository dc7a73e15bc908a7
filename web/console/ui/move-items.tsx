import { Menu } from '@mantine/core';
import { ArrowDown, ArrowLeft, ArrowRight, ArrowUp } from 'lucide-react';

const STEPS = {
  column: [
    { by: -1, label: 'Move up', icon: ArrowUp },
    { by: 1, label: 'Move down', icon: ArrowDown },
  ],
  row: [
    { by: -1, label: 'Move left', icon: ArrowLeft },
    { by: 1, label: 'Move right', icon: ArrowRight },
  ],
};

interface MoveItemsProps {
  id: string;
  among: readonly { id: string }[];
  layout?: keyof typeof STEPS;
  onMove(id: string, targetId: string): void;
}

/** Menu items that do what dragging does. */
export function MoveItems({ id, among, layout = 'column', onMove }: MoveItemsProps) {
  const index = among.findIndex((item) => item.id === id);

  return STEPS[layout].map(({ by, label, icon: Icon }) => {
    const neighbour = among[index + by];
    return (
      neighbour && (
        <Menu.Item
          key={by}
          leftSection={<Icon size={16} />}
          onClick={() => onMove(id, neighbour.id)}
        >
          {label}
        </Menu.Item>
      )
    );
  });
}
