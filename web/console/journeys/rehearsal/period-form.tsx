import { Button, Group, Select } from '@mantine/core';
import { useState } from 'react';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { serverTime } from '../../api/now.ts';
import { MomentInput } from '../../forms/moment-input.tsx';
import { useAction } from '../../ui/action.ts';

const Rehearse = graphql(`
  mutation RehearseJourney($id: ID!, $from: DateTime!, $to: DateTime!) {
    rehearseJourney(id: $id, from: $from, to: $to) { id }
  }
`);

const DAY_MS = 86_400_000;
const OTHER = 'other';

const PERIODS = [
  ...[7, 30, 90, 365].map((days) => ({ value: String(days), label: `The last ${days} days` })),
  { value: OTHER, label: 'Another period' },
];

export function PeriodForm({ id, label }: { id: string; label: string }) {
  const [period, setPeriod] = useState('30');
  const [from, setFrom] = useState<string | null>(null);
  const [to, setTo] = useState<string | null>(null);
  const isOther = period === OTHER;

  const { run, isBusy } = useAction(async () => {
    // A period leaves its end out, and the server cuts it off at the present.
    const now = await serverTime();
    const end = new Date(now + DAY_MS).toISOString();
    const start = new Date(now - (Number(period) || 0) * DAY_MS).toISOString();
    await mutate(
      Rehearse,
      isOther && from ? { id, from, to: to ?? end } : { id, from: start, to: end },
    );
  });

  return (
    <Group gap="xs" align="flex-end">
      <Select
        label="Period"
        w={190}
        allowDeselect={false}
        data={PERIODS}
        value={period}
        onChange={(value) => value && setPeriod(value)}
      />
      {isOther && (
        <>
          <MomentInput label="From" value={from} onChange={setFrom} />
          <MomentInput label="Until, if not now" value={to} onChange={setTo} />
        </>
      )}
      <Button loading={isBusy} disabled={isOther && !from} onClick={() => run()}>
        {label}
      </Button>
    </Group>
  );
}
