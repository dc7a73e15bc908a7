import { Anchor, Button, Center, Popover, Text } from '@mantine/core';
import { CircleCheck } from 'lucide-react';
import { useState } from 'react';
import { messageOf } from '../../api/refusal.ts';
import { countOf } from '../../format/numbers.ts';
import { type Check, CheckIcon, CheckList, SEVERITIES, worstOf } from '../checks.tsx';
import { findBlock } from './blocks.ts';
import { useWorkbench } from './workbench.ts';

function summaryOf(checks: readonly Check[]): string {
  const counts = Object.entries(SEVERITIES).flatMap(([severity, { label }]) => {
    const { length } = checks.filter((check) => check.severity === severity);
    return length > 0 ? countOf(length, label.toLowerCase()) : [];
  });
  return counts.join(', ') || 'Checks pass';
}

export function ChecksButton({
  checks,
  error,
}: {
  checks?: readonly Check[];
  error: Error | null;
}) {
  const { blocks, select } = useWorkbench();
  const [isOpen, setOpen] = useState(false);
  const worst = error ? 'WARNING' : worstOf(checks ?? []);
  const icon = worst ? (
    <CheckIcon severity={worst} />
  ) : (
    checks && <CircleCheck size={16} color="var(--mantine-color-green-text)" />
  );

  function show(id?: string): void {
    setOpen(false);
    select(id);
  }

  const wayTo = ({ blockId }: Check) =>
    blockId &&
    findBlock(blocks, blockId) && (
      <Anchor component="button" underline="always" onClick={() => show(blockId)}>
        Show me
      </Anchor>
    );

  return (
    <Popover
      opened={isOpen}
      onChange={setOpen}
      width={380}
      position="bottom-end"
      shadow="md"
      trapFocus
      returnFocus
    >
      <Popover.Target>
        <Button
          variant="subtle"
          color="gray"
          leftSection={<Center aria-hidden>{icon}</Center>}
          onClick={() => setOpen(!isOpen)}
        >
          {error ? 'Not checked' : checks ? summaryOf(checks) : 'Checking…'}
        </Button>
      </Popover.Target>
      <Popover.Dropdown mah="70vh" maw="95vw" style={{ overflowY: 'auto' }}>
        {error && <Text>{messageOf(error)}</Text>}
        {checks?.length === 0 && (
          <Text>Nothing was found wrong with its fields, links, pictures or size.</Text>
        )}
        {checks && <CheckList checks={checks} wayTo={wayTo} />}
      </Popover.Dropdown>
    </Popover>
  );
}
