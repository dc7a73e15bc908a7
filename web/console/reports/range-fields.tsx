import { Select, TextInput } from '@mantine/core';
import { useState } from 'react';
import { optionsOf } from '../format/words.ts';
import { NumberField } from '../forms/number-field.tsx';
import { endOfDay, localTime, startOfDay } from './days.ts';
import { type Range, UNITS } from './draft.ts';

interface RangeFieldsProps {
  range: Range;
  /** What it covers now, for fixed dates to start from. */
  period?: { from: string; to: string };
  onChange(range: Range): void;
}

export function RangeFields({ range, period, onChange }: RangeFieldsProps) {
  const isRelative = 'last' in range;

  return (
    <>
      <Select
        label="Range"
        flex={isRelative ? '1 1 105px' : '1 1 200px'}
        allowDeselect={false}
        data={optionsOf({ last: 'The last', fixed: 'Fixed dates' })}
        value={isRelative ? 'last' : 'fixed'}
        onChange={(choice) =>
          onChange(
            choice === 'last' ? { last: 12, unit: 'WEEK' } : (period ?? { from: '', to: '' }),
          )
        }
      />
      {isRelative ? (
        <>
          <NumberField
            label="How many"
            flex="1 1 72px"
            min={1}
            max={1000}
            isWhole
            value={range.last}
            onChange={(last) => onChange({ ...range, last })}
          />
          <Select
            label="Unit"
            flex="1 1 100px"
            allowDeselect={false}
            data={optionsOf(UNITS)}
            value={range.unit}
            onChange={(unit) => unit && onChange({ ...range, unit })}
          />
        </>
      ) : (
        <>
          <DayField
            label="First day"
            day={range.from && localTime(range.from)}
            onChange={(day) => onChange({ ...range, from: day && startOfDay(day) })}
          />
          <DayField
            label="Last day"
            day={range.to && localTime(Date.parse(range.to) - 1)}
            onChange={(day) => onChange({ ...range, to: day && endOfDay(day) })}
          />
        </>
      )}
    </>
  );
}

interface DayFieldProps {
  label: string;
  day: string;
  onChange(day: string): void;
}

/** A year that is being typed passes through 0001, 0019 and 0199, which are no answer yet. */
function DayField({ label, day, onChange }: DayFieldProps) {
  const [typed, setTyped] = useState('');
  const finished = (text: string) => (/^[1-9]\d{3}-/.test(text) ? text : '');

  return (
    <TextInput
      label={label}
      type="date"
      flex="1 1 140px"
      max="9998-12-31"
      value={finished(typed) === day ? typed : day}
      onChange={({ target }) => {
        setTyped(target.value);
        onChange(finished(target.value));
      }}
    />
  );
}
