import { Button, type ButtonProps } from '@mantine/core';
import { isAllSaved } from '../../forms/unsaved.tsx';
import { Can } from '../../session/roles.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import type { Summary } from '../summary.ts';
import { PublishDialog } from './publish-dialog.tsx';

export function PublishButton({ experience, ...props }: ButtonProps & { experience: Summary }) {
  const openDialog = useDialog();

  const open = () =>
    isAllSaved('publish') &&
    openDialog((close) => <PublishDialog experience={experience} onClose={close} />);

  return (
    <Can>
      <Button {...props} onClick={open}>
        Publish
      </Button>
    </Can>
  );
}
