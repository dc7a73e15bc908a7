import { Button } from '@mantine/core';
import { TriangleAlert } from 'lucide-react';
import { Empty } from '../ui/states.tsx';

export function Crashed() {
  return (
    <Empty
      icon={TriangleAlert}
      title="This page could not be shown"
      action={<Button onClick={() => location.reload()}>Reload</Button>}
    >
      Baton may have been updated, or be out of reach. Everything that you saved is safe.
    </Empty>
  );
}
