import { Textarea, TextInput } from '@mantine/core';
import { type ReactNode, useRef } from 'react';
import { flushSync } from 'react-dom';
import { Can } from '../session/roles.tsx';
import { ValuePicker } from './personal/value-picker.tsx';

interface PersonalTextProps {
  label: string;
  description?: ReactNode;
  placeholder?: string;
  /** Makes it a text area. */
  rows?: number;
  isCode?: boolean;
  value?: string;
  error?: ReactNode;
  onBlur?(): void;
  onChange(value: string): void;
}

/** Text that may speak of the person who reads it. */
export function PersonalText({ rows, isCode, onChange, ...props }: PersonalTextProps) {
  const input = useRef<HTMLInputElement & HTMLTextAreaElement>(null);

  function insert(liquid: string) {
    const text = props.value ?? '';
    const start = input.current?.selectionStart ?? text.length;
    const end = input.current?.selectionEnd ?? start;
    flushSync(() => onChange(text.slice(0, start) + liquid + text.slice(end)));
    input.current?.focus();
    input.current?.setSelectionRange(start + liquid.length, start + liquid.length);
  }

  const field = {
    ...props,
    ref: input,
    onChange: ({ target }: { target: { value: string } }) => onChange(target.value),
    rightSection: (
      <Can to="draft">
        <ValuePicker label={props.label} onPick={insert} />
      </Can>
    ),
  };

  if (!rows) return <TextInput {...field} />;
  return (
    <Textarea
      {...field}
      rows={rows}
      resize="vertical"
      spellCheck={!isCode}
      styles={{
        section: { bottom: 'auto', height: 36 },
        input: isCode ? { fontFamily: 'var(--mantine-font-family-monospace)', fontSize: 13 } : {},
      }}
    />
  );
}
