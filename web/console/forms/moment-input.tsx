import { TextInput, type TextInputProps } from '@mantine/core';
import dayjs from 'dayjs';
import timezone from 'dayjs/plugin/timezone';
import utc from 'dayjs/plugin/utc';
import { useState } from 'react';
import { accountTimeZone } from '../format/dates.ts';
import { UNFINISHED } from './fields.ts';

dayjs.extend(utc);
dayjs.extend(timezone);

interface MomentInputProps extends Omit<TextInputProps, 'value' | 'onChange'> {
  /** An ISO time. */
  value?: string | null;
  onChange(value: string | null): void;
}

const toLocal = (iso?: string | null) =>
  iso ? dayjs(iso).tz(accountTimeZone()).format('YYYY-MM-DDTHH:mm') : '';

const toIso = (local: string) => (local ? dayjs.tz(local, accountTimeZone()).toISOString() : null);

/** A date and time, typed in the account's zone. */
export function MomentInput({ value, onChange, ...props }: MomentInputProps) {
  // A year that is half typed would not survive the trip through an ISO time.
  const [typed, setTyped] = useState('');
  const [isUnfinished, setUnfinished] = useState(false);

  return (
    <TextInput
      {...props}
      type="datetime-local"
      max="9999-12-31T23:59"
      value={toIso(typed) === (value ?? null) ? typed : toLocal(value)}
      error={isUnfinished ? UNFINISHED : props.error}
      onBlur={({ target }) => setUnfinished(target.validity.badInput)}
      onChange={({ target }) => {
        setUnfinished(false);
        setTyped(target.value);
        onChange(toIso(target.value));
      }}
    />
  );
}
