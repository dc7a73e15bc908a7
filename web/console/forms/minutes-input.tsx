import { Group, NumberInput, type NumberInputProps, Select } from '@mantine/core';
import { useState } from 'react';
import { unitOf } from '../format/dates.ts';
import type { Typed } from './fields.ts';

const UNITS = [
  { value: '1', label: 'minutes' },
  { value: '60', label: 'hours' },
  { value: '1440', label: 'days' },
];

interface MinutesInputProps extends Omit<NumberInputProps, 'value' | 'onChange'> {
  value?: Typed;
  onChange(minutes: Typed): void;
}

/** A length of time, typed in minutes, hours or days. */
export function MinutesInput({ value = '', onChange, ...props }: MinutesInputProps) {
  const [unit, setUnit] = useState<number>(value ? unitOf(Number(value))[1] : 60);
  const amount = value === '' ? '' : Number(value) / unit;
  const minutesOf = (typed: Typed, length: number) =>
    typed === '' ? '' : Math.round(Number(typed) * length);

  return (
    <Group gap="xs" align="flex-start" wrap="nowrap">
      <NumberInput
        {...props}
        w={80}
        min={0}
        allowDecimal={false}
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
