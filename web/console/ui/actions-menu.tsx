import { ActionIcon, Menu } from '@mantine/core';
import { Ellipsis, Pencil, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';

interface ActionsMenuProps {
  /** The name of what the items act on. */
  of: string;
  /** As tall as a button, for the head of a page. */
  large?: boolean;
  children: ReactNode;
}

export function ActionsMenu({ of, large, children }: ActionsMenuProps) {
  return (
    <Menu>
      <Menu.Target>
        <ActionIcon
          variant={large ? 'default' : 'subtle'}
          color="gray"
          size={large ? 36 : 'md'}
          aria-label={`Actions for ${of}`}
        >
          <Ellipsis size={16} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown miw={180}>{children}</Menu.Dropdown>
    </Menu>
  );
}

export function EditItem({ onClick }: { onClick(): void }) {
  return (
    <Menu.Item leftSection={<Pencil size={16} />} onClick={onClick}>
      Edit
    </Menu.Item>
  );
}

export function DeleteItem({ onClick }: { onClick(): void }) {
  return (
    <Menu.Item color="red" leftSection={<Trash2 size={16} />} onClick={onClick}>
      Delete
    </Menu.Item>
  );
}
