import { Card, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Can } from '../../session/roles.tsx';
import { ActionsMenu } from '../../ui/actions-menu.tsx';
import { useDragItem } from '../../ui/drag.tsx';
import { MoveItems } from '../../ui/move-items.tsx';

export const FIGURE_WIDTH = { base: 56, sm: 92 };

export interface Ranking {
  among: readonly { id: string }[];
  onMove(id: string, targetId: string): void;
}

interface RankedRowProps extends Ranking {
  item: { id: string; name: string };
  heading: ReactNode;
  /** Beside those that move it. */
  menuItems?: ReactNode;
  children: ReactNode;
}

/** A campaign or a journey in the account's order. */
export function RankedRow({ item, among, onMove, heading, menuItems, children }: RankedRowProps) {
  const { props, handle } = useDragItem(item);

  return (
    <Card component="li" padding="md" {...props}>
      <Group gap="sm">
        <Group gap="sm" flex="1 1 280px" wrap="nowrap">
          <Can>{handle}</Can>
          <Text c="dimmed" fw={500} miw={14}>
            {among.findIndex(({ id }) => id === item.id) + 1}
          </Text>
          {heading}
        </Group>
        {children}
        <Can to="draft">
          <ActionsMenu of={item.name}>
            <Can>
              <MoveItems id={item.id} among={among} onMove={onMove} />
            </Can>
            {menuItems}
          </ActionsMenu>
        </Can>
      </Group>
    </Card>
  );
}
