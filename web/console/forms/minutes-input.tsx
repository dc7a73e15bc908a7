import { Group, Select } from '@mantine/core';
import { useState } from 'react';
import { unitOf } from '../format/dates.ts';
import type { Typed } from './fields.ts';
import { NumberField, type NumberFieldProps } from './number-field.tsx';

const UNITS = [
  { value: '1', label: 'minutes' },
  { value: '60', label: 'hours' },
  { value: '1440', label: 'days' },
];

/** A length of time, typed in minutes, hours or days. */
export function MinutesInput({ value = '', onChange, ...props }: NumberFieldProps) {
  const [unit, setUnit] = useState<number>(value ? unitOf(Number(value))[1] : 60);
  const amount = value === '' ? '' : Number(value) / unit;
  const minutesOf = (typed: Typed, length: number) =>
    typed === '' ? '' : Math.round(Number(typed) * length);

  return (
    <Group gap="xs" align="flex-start" wrap="nowrap">
      <NumberField
        {...props}
        w={80}
        min={0}
        isWhole
        value={amount}
        onChange={(typed) => onChange(minutesOf(typed, unit))}
      />
      <Select
        aria-label="Unit of time"
        w={110}
        allowDeselect={false}
        data={UNITS}
        value={String(unit)}
        onChange={(length) => {
          setUnit(Number(length));
          onChange(minutesOf(amount, Number(length)));
        }}
      />
    </Group>
  );
}
