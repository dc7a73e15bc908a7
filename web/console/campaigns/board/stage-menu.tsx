import { Menu } from '@mantine/core';
import { FlaskConical, Pencil, Trash2 } from 'lucide-react';
import { attempt } from '../../ui/action.ts';
import { ActionsMenu } from '../../ui/actions-menu.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { MoveItems } from '../../ui/move-items.tsx';
import { askToDelete } from '../deletion.tsx';
import { equalize } from '../priorities.ts';
import { StageDialog } from './stage-dialog.tsx';
import type { StageProps } from './use-board.ts';

export function StageMenu({ stage, among, campaignId, onMove }: StageProps) {
  const { id, name, experiences } = stage;
  const openDialog = useDialog();

  const edit = () =>
    openDialog((close) => <StageDialog campaignId={campaignId} stageId={id} onClose={close} />);

  return (
    <ActionsMenu of={name}>
      <Menu.Item leftSection={<Pencil size={16} />} onClick={edit}>
        Edit
      </Menu.Item>
      <MoveItems id={id} among={among} layout="row" onMove={onMove} />
      {!stage.isLevel && (
        <Menu.Item
          leftSection={<FlaskConical size={16} />}
          onClick={() => attempt(() => equalize(id, experiences))}
        >
          Test its experiences against each other
        </Menu.Item>
      )}
      <Menu.Item
        color="red"
        leftSection={<Trash2 size={16} />}
        onClick={() => askToDelete('STAGE', stage)}
      >
        Delete
      </Menu.Item>
    </ActionsMenu>
  );
}
