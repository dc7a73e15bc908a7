import { Menu } from '@mantine/core';
import {
  CalendarClock,
  CircleStop,
  Copy,
  FolderInput,
  FolderOutput,
  LayoutTemplate,
} from 'lucide-react';
import { Link } from 'react-router';
import { askToDelete } from '../campaigns/deletion.tsx';
import { SaveTemplate } from '../campaigns/templates/save-template.tsx';
import { useCan } from '../session/roles.tsx';
import { DeleteItem } from '../ui/actions-menu.tsx';
import { useDialog } from '../ui/dialogs.tsx';
import { detach, unpublish } from './actions.ts';
import { MoveDialog } from './move-dialog.tsx';
import { PublishDialog } from './publish/publish-dialog.tsx';
import type { Summary } from './summary.ts';

/** The items of an experience's menu. */
export function ExperienceItems({ experience }: { experience: Summary }) {
  const { id, name, status, stage } = experience;
  const openDialog = useDialog();
  const mayChange = useCan(status === 'PUBLISHED' ? 'edit' : 'draft');

  const reschedule = () =>
    openDialog((close) => <PublishDialog experience={experience} onClose={close} />);
  const move = () => openDialog((close) => <MoveDialog experience={experience} onClose={close} />);
  const saveTemplate = () =>
    openDialog((close) => (
      <SaveTemplate name={name} source={{ fromExperience: id }} onClose={close} />
    ));

  return (
    <>
      {mayChange && status === 'PUBLISHED' && (
        <>
          <Menu.Item leftSection={<CircleStop size={16} />} onClick={() => unpublish(experience)}>
            Unpublish
          </Menu.Item>
          <Menu.Item leftSection={<CalendarClock size={16} />} onClick={reschedule}>
            Change dates
          </Menu.Item>
        </>
      )}
      {mayChange && (
        <Menu.Item leftSection={<FolderInput size={16} />} onClick={move}>
          Move to a stage
        </Menu.Item>
      )}
      {mayChange && stage && (
        <Menu.Item leftSection={<FolderOutput size={16} />} onClick={() => detach(experience)}>
          Take out of the campaign
        </Menu.Item>
      )}
      <Menu.Item
        leftSection={<Copy size={16} />}
        component={Link}
        to={`/experiences/new?copy=${id}`}
      >
        Duplicate
      </Menu.Item>
      <Menu.Item leftSection={<LayoutTemplate size={16} />} onClick={saveTemplate}>
        Save as a template
      </Menu.Item>
      {mayChange && <DeleteItem onClick={() => askToDelete('EXPERIENCE', experience)} />}
    </>
  );
}
