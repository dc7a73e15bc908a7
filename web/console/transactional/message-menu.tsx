import { Menu } from '@mantine/core';
import { Copy } from 'lucide-react';
import { Link } from 'react-router';
import { Can } from '../session/roles.tsx';
import { ActionsMenu, DeleteItem } from '../ui/actions-menu.tsx';
import { deleteMessage } from './actions.ts';

interface MessageMenuProps {
  message: { id: string; name: string };
  large?: boolean;
}

export function MessageMenu({ message, large }: MessageMenuProps) {
  return (
    <Can>
      <ActionsMenu of={message.name} large={large}>
        <Menu.Item
          leftSection={<Copy size={16} />}
          component={Link}
          to={`/transactional/new?copy=${message.id}`}
        >
          Duplicate
        </Menu.Item>
        <DeleteItem onClick={() => deleteMessage(message)} />
      </ActionsMenu>
    </Can>
  );
}
