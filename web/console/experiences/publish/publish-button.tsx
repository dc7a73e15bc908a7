import { Button, type ButtonProps } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { hasUnsavedWork } from '../../forms/unsaved.tsx';
import { Can } from '../../session/roles.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import type { Summary } from '../summary.ts';
import { PublishDialog } from './publish-dialog.tsx';

export function PublishButton({ experience, ...props }: ButtonProps & { experience: Summary }) {
  const openDialog = useDialog();

  function open() {
    // Otherwise people would get the last saved version, and not the one on the screen.
    if (hasUnsavedWork())
      notifications.show({ color: 'yellow', message: 'Save your changes first, then publish.' });
    else openDialog((close) => <PublishDialog experience={experience} onClose={close} />);
  }

  return (
    <Can>
      <Button {...props} onClick={open}>
        Publish
      </Button>
    </Can>
  );
}
