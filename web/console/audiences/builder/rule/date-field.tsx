import { Button, Group, Input, SegmentedControl, Select, Stack, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { accountTimeZone } from '../../../format/dates.ts';
import { countOf } from '../../../format/numbers.ts';
import { FieldGroup } from '../../../forms/field-group.tsx';
import { MomentInput } from '../../../forms/moment-input.tsx';
import { NumberField } from '../../../forms/number-field.tsx';
import {
  type RelativeDate,
  relativeDateIn,
  UNITS,
  writeRelativeDate,
} from '../../rules/relative-date.ts';

const SHORTCUTS = [
  { amount: '1', unit: 'd' },
  { amount: '7', unit: 'd' },
  { amount: '30', unit: 'd' },
  { amount: '90', unit: 'd' },
  { amount: '1', unit: 'y' },
] as const;

const UNIT_CHOICES = Object.entries(UNITS).map(([value, word]) => ({ value, label: `${word}s` }));

const DIRECTIONS = [
  { value: '-', label: 'in the past' },
  { value: '+', label: 'in the future' },
];

const WITH_OFFSET = /T.+(Z|[+-]\d\d:?\d\d)$/;

interface DateFieldProps {
  label: string;
  value?: unknown;
  error?: ReactNode;
  'data-path'?: string;
  onChange(value: string): void;
}

/** A date that slides with now, or a fixed one. */
export function DateField({ label, value, error, onChange, 'data-path': path }: DateFieldProps) {
  const relative = relativeDateIn(value);
  const text = String(value);
  const change = (changes: Partial<RelativeDate>) =>
    relative && onChange(writeRelativeDate({ ...relative, ...changes }));
  const shared = { 'data-path': path, error: Boolean(error) };

  const fixed = WITH_OFFSET.test(text) ? (
    <MomentInput
      {...shared}
      aria-label="Time"
      value={text}
      onChange={(iso) => onChange(iso ?? '')}
    />
  ) : (
    <TextInput
      {...shared}
      aria-label="Day"
      type="date"
      max="9999-12-31"
      value={text.slice(0, 10)}
      onChange={({ target }) => onChange(target.value)}
    />
  );

  return (
    <FieldGroup label={label} description={!relative && `In ${accountTimeZone()}.`}>
      <Stack gap="xs">
        <Group gap="xs">
          <SegmentedControl
            aria-label="Kind of date"
            data={['Relative', 'Specific']}
            value={relative ? 'Relative' : 'Specific'}
            onChange={(kind) => onChange(kind === 'Relative' ? 'now-7d' : '')}
          />
          {relative ? (
            <>
              <NumberField
                {...shared}
                aria-label="Amount"
                w={72}
                isWhole
                min={0}
                max={999_999}
                value={relative.amount}
                onChange={(amount) => change({ amount: String(amount) })}
              />
              <Select
                aria-label="Unit"
                w={112}
                allowDeselect={false}
                data={UNIT_CHOICES}
                value={relative.unit}
                onChange={(unit) => change({ unit: unit as RelativeDate['unit'] })}
              />
              <Select
                aria-label="Direction"
                w={140}
                allowDeselect={false}
                data={DIRECTIONS}
                value={relative.sign}
                onChange={(sign) => change({ sign: sign as RelativeDate['sign'] })}
              />
            </>
          ) : (
            fixed
          )}
        </Group>
        {relative && (
          <Group gap={6}>
            {SHORTCUTS.map(({ amount, unit }) => (
              <Button
                key={amount + unit}
                size="compact-sm"
                fz="xs"
                radius="xl"
                variant={relative.amount === amount && relative.unit === unit ? 'light' : 'default'}
                onClick={() => change({ amount, unit })}
              >
                {countOf(Number(amount), UNITS[unit])}
              </Button>
            ))}
          </Group>
        )}
        {error && <Input.Error role="alert">{error}</Input.Error>}
      </Stack>
    </FieldGroup>
  );
}
