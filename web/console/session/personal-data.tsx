import { Card } from '@mantine/core';
import { EyeOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { Empty } from '../ui/states.tsx';
import { useCan } from './roles.tsx';

export const PEOPLE_HIDDEN = 'Seeing who they are needs the right to see personal data.';

/** Says why its children are not shown, to whoever lacks the right. */
export function PersonalData({ children }: { children?: ReactNode }) {
  if (useCan('seePeople')) return children;
  return (
    <Card>
      <Empty icon={EyeOff} title="This is personal data">
        You see totals, but not single people. An administrator can give you that right.
      </Empty>
    </Card>
  );
}
