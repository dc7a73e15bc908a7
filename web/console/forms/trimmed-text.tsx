import { TextInput, type TextInputProps } from '@mantine/core';
import { useState } from 'react';
import { cleanText } from '../../../src/files/values/text.ts';

interface TrimmedTextProps extends Omit<TextInputProps, 'value' | 'onChange'> {
  value: string;
  onChange(value: string): void;
}

/** For text that is compared exactly: the space that a phone or a paste adds is no part of it. */
export function TrimmedText({ value, onChange, ...props }: TrimmedTextProps) {
  const [typed, setTyped] = useState('');

  return (
    <TextInput
      {...props}
      value={cleanText(typed) === value ? typed : value}
      onChange={({ target }) => {
        setTyped(target.value);
        onChange(cleanText(target.value));
      }}
    />
  );
}
