import { Alert, Button, Modal, Progress, Skeleton, Stack, Text } from '@mantine/core';
import { History, TriangleAlert } from 'lucide-react';
import { useState } from 'react';
import { Refusal } from '../../api/refusal.ts';
import { formatNumber, formatPeople, formatPercent } from '../../format/numbers.ts';
import { Section } from '../../ui/section.tsx';
import { Backtest } from '../backtest.tsx';
import { type Definition, rulesInput } from '../rules/definition.ts';
import { SamplePeople } from '../sample-people.tsx';
import type { Preview } from './use-preview.ts';

interface PreviewPanelProps {
  definition: Definition;
  preview: Preview;
}

export function PreviewPanel({ definition, preview }: PreviewPanelProps) {
  const { result } = preview;

  return (
    <Stack pos="sticky" top={16}>
      <Section title="This audience" actions={result && <BacktestButton definition={definition} />}>
        <div role="status" aria-label="Size" aria-busy={!preview.isCurrent}>
          <Size preview={preview} />
        </div>
        <Warnings of={result?.warnings} />
      </Section>
      {result && (
        <Section title="Sample profiles">
          <SamplePeople people={result.samples} />
        </Section>
      )}
    </Stack>
  );
}

export function Warnings({ of: warnings = [] }: { of?: readonly string[] }) {
  return warnings.map((warning) => (
    <Alert key={warning} color="yellow" icon={<TriangleAlert size={18} />} p="xs" w="100%">
      {warning}
    </Alert>
  ));
}

function Size({ preview: { isEmpty, isCurrent, result, error, retry } }: { preview: Preview }) {
  if (isEmpty) return <Text c="dimmed">Add a rule to see how many people match.</Text>;
  if (error instanceof Refusal && error.facts.field) {
    return <Text c="dimmed">Mend the definition to see how many people match.</Text>;
  }
  if (error) {
    return (
      <Button variant="default" size="xs" onClick={() => retry()}>
        Count again
      </Button>
    );
  }
  if (!result) return <Skeleton height={82} />;

  return (
    <Stack gap={6}>
      <Text fz={32} fw={600} lts="-0.02em" lh={1.2} c={isCurrent ? undefined : 'dimmed'}>
        {formatPeople(result.size)}
      </Text>
      <Progress aria-label="Share of everyone" color="brand.5" value={100 * result.share} />
      <Text c="dimmed">
        {formatPercent(result.share)} of all {formatNumber(result.total)}
      </Text>
    </Stack>
  );
}

function BacktestButton({ definition }: { definition: Definition }) {
  const [isOpen, setOpen] = useState(false);
  const [asOf, setAsOf] = useState<string | null>(null);

  return (
    <>
      <Button
        variant="subtle"
        size="compact-sm"
        leftSection={<History size={14} />}
        onClick={() => setOpen(true)}
      >
        Backtest
      </Button>
      <Modal opened={isOpen} size={1040} title="Backtest" onClose={() => setOpen(false)}>
        <Backtest source={{ rules: rulesInput(definition) }} asOf={asOf} onRun={setAsOf} />
      </Modal>
    </>
  );
}
