import { Button } from '@mantine/core';
import { Trash2 } from 'lucide-react';
import { Can } from '../session/roles.tsx';
import { useAction } from './action.ts';
import { Empty } from './states.tsx';

interface Restorable {
  restore(): Promise<unknown>;
}

export function RestoreButton({ restore }: Restorable) {
  const { run, isBusy } = useAction(restore, 'Restored. Nothing is published until you say so.');
  return (
    <Can>
      <Button variant="default" size="xs" loading={isBusy} onClick={() => run()}>
        Restore
      </Button>
    </Can>
  );
}

export function Deleted({ what, restore }: Restorable & { what: string }) {
  return (
    <Empty
      icon={Trash2}
      title={`This ${what} has been deleted`}
      action={<RestoreButton restore={restore} />}
    >
      It reaches nobody. Restoring brings it back unpublished.
    </Empty>
  );
}
