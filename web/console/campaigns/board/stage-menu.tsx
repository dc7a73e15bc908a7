import { Menu } from '@mantine/core';
import { FlaskConical } from 'lucide-react';
import { attempt } from '../../ui/action.ts';
import { ActionsMenu, DeleteItem, EditItem } from '../../ui/actions-menu.tsx';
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
      <EditItem onClick={edit} />
      <MoveItems id={id} among={among} layout="row" onMove={onMove} />
      {!stage.isLevel && (
        <Menu.Item
          leftSection={<FlaskConical size={16} />}
          onClick={() => attempt(() => equalize(id, experiences))}
        >
          Test its experiences against each other
        </Menu.Item>
      )}
      <DeleteItem onClick={() => askToDelete('STAGE', stage)} />
    </ActionsMenu>
  );
}
