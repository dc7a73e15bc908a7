import { Button } from '@mantine/core';
import { Trash2 } from 'lucide-react';
import { Activity, type ReactNode } from 'react';
import { Can } from '../session/roles.tsx';
import { announced, useAction } from './action.ts';
import { Empty } from './states.tsx';

interface Restorable {
  /** It may answer with a sentence that says what came back. */
  restore(): Promise<unknown>;
}

export function RestoreButton({ restore }: Restorable) {
  const { run, isBusy } = useAction(() =>
    announced(restore, (told) =>
      typeof told === 'string' ? told : 'Restored. Nothing is published until you say so.',
    ),
  );
  return (
    <Can to="draft">
      <Button variant="default" size="xs" loading={isBusy} onClick={() => run()}>
        Restore
      </Button>
    </Can>
  );
}

const STAYS_UNPUBLISHED =
  'Restoring brings it back unpublished, with anything that you were typing.';

interface UnlessDeletedProps extends Restorable {
  what: string;
  isDeleted: boolean;
  /** What restoring does. */
  note?: string;
  children: ReactNode;
}

/** The screen is hidden and not dropped, so a restore also brings back what was being typed. */
export function UnlessDeleted(props: UnlessDeletedProps) {
  const { what, isDeleted, restore, note = STAYS_UNPUBLISHED, children } = props;
  return (
    <>
      {isDeleted && (
        <Empty
          icon={Trash2}
          title={`This ${what} has been deleted`}
          action={<RestoreButton restore={restore} />}
        >
          It reaches nobody. {note}
        </Empty>
      )}
      <Activity mode={isDeleted ? 'hidden' : 'visible'}>{children}</Activity>
    </>
  );
}
