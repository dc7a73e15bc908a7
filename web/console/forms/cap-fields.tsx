import { Group, Select, Text } from '@mantine/core';
import { formatMinutes } from '../format/dates.ts';
import type { AnyForm, Typed } from './fields.ts';
import { NumberField } from './number-field.tsx';

interface Cap {
  readonly count: number;
  readonly hours: number | null;
}

export interface CapValues {
  count: Typed;
  /** Hours, or `ever`. */
  hours: string;
}

const EVER = 'ever';
const USUAL_PERIODS = [EVER, '1', '24', '72', '168', '720'];

export function capValues(cap?: Cap | null): CapValues {
  return { count: cap?.count ?? '', hours: String(cap?.hours ?? EVER) };
}

export function capInput({ count, hours }: CapValues): Cap | null {
  if (count === '') return null;
  return { count: Number(count), hours: hours === EVER ? null : Number(hours) };
}

function periodLabel(hours: string): string {
  if (hours === EVER) return 'in all';
  return `in any ${formatMinutes(Number(hours) * 60).replace(/^1 /, '')}`;
}

/** "At most [3] times [in any 7 days]" */
export function CapFields({ form, path }: { form: AnyForm; path: string }) {
  const period = form.getInputProps(`${path}.hours`);
  const periods = [...new Set([...USUAL_PERIODS, period.value])];

  return (
    <Group gap="xs" align="flex-start">
      <Text lh="36px">At most</Text>
      <NumberField
        aria-label="Most times for one person"
        placeholder="No limit"
        w={100}
        min={1}
        max={1_000_000}
        isWhole
        {...form.getInputProps(`${path}.count`)}
      />
      <Text lh="36px">times</Text>
      <Select
        aria-label="Period"
        w={160}
        allowDeselect={false}
        data={periods.map((value) => ({ value, label: periodLabel(value) }))}
        {...period}
      />
    </Group>
  );
}
