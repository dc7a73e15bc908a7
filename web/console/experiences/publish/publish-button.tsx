import { Button, type ButtonProps } from '@mantine/core';
import { useReviewLabel } from '../../approvals/use-release.tsx';
import { isAllSaved } from '../../forms/unsaved.tsx';
import { Can } from '../../session/roles.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import type { Summary } from '../summary.ts';
import { PublishDialog } from './publish-dialog.tsx';

export function PublishButton({ experience, ...props }: ButtonProps & { experience: Summary }) {
  const openDialog = useDialog();
  const label = useReviewLabel(experience.id);

  const open = () =>
    isAllSaved('publish') &&
    openDialog((close) => <PublishDialog experience={experience} onClose={close} />);

  return (
    <Can to="draft">
      <Button {...props} onClick={open}>
        {label ?? 'Publish'}
      </Button>
    </Can>
  );
}
