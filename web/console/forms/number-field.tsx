import { Anchor, Text, TextInput, type TextInputProps } from '@mantine/core';
import { useEffect, useRef, useState } from 'react';
import type { Typed } from './fields.ts';
import { meaningsOf, type NumberBounds, questionAbout } from './typed-number.ts';

export interface NumberFieldProps
  extends Omit<TextInputProps, 'value' | 'onChange' | keyof NumberBounds>,
    NumberBounds {
  value?: Typed;
  /** Gives `''` until the text has one meaning. The form cannot be sent meanwhile. */
  onChange(value: Typed): void;
  /** Shown after the number, such as `%`. */
  unit?: string;
}

/** A number in any country's spelling. It drops no key, and never moves a number into bounds. */
export function NumberField(props: NumberFieldProps) {
  const { value = '', onChange, onBlur, min, max, isWhole, unit = '', error, ...rest } = props;
  const bounds = { min, max, isWhole };
  const input = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState<{ text: string; value: Typed; isLeft?: boolean }>();
  // The value may also be set from outside, and what was typed is then out of date.
  if (typed && String(typed.value) !== String(value)) setTyped(undefined);

  const read = (text: string) => meaningsOf(text.replace(unit, ''), bounds, navigator.language);
  const isUnread = typed !== undefined && typed.value === '' && typed.text.trim() !== '';
  const meanings = isUnread ? read(typed.text) : [];
  const question = isUnread ? questionAbout(meanings, bounds) : '';
  useEffect(() => input.current?.setCustomValidity(question), [question]);

  function type(text: string): void {
    const [meaning = '', other] = read(text);
    const next = other === undefined ? meaning : '';
    setTyped({ text, value: next });
    onChange(next);
  }

  const choices = meanings.length > 1 && <Choices meanings={meanings} onPick={onChange} />;
  return (
    <TextInput
      {...rest}
      ref={input}
      // A phone's number pad has no minus sign.
      inputMode={min !== undefined && min >= 0 ? 'decimal' : undefined}
      autoComplete="off"
      rightSection={unit && <Text c="dimmed">{unit}</Text>}
      rightSectionWidth={`${unit.length + 2}ch`}
      rightSectionPointerEvents="none"
      value={typed?.text ?? String(value)}
      error={choices || (typed?.isLeft && question) || error}
      onChange={({ target }) => type(target.value)}
      onBlur={(event) => {
        // What was understood now shows as it was understood.
        setTyped(isUnread ? { ...typed, isLeft: true } : undefined);
        onBlur?.(event);
      }}
    />
  );
}

function Choices({ meanings, onPick }: { meanings: number[]; onPick(value: number): void }) {
  const [first, second] = meanings.map((meaning) => (
    <Anchor
      key={meaning}
      component="button"
      type="button"
      underline="always"
      onClick={() => onPick(meaning)}
    >
      {meaning}
    </Anchor>
  ));
  return (
    <>
      Do you mean {first} or {second}?
    </>
  );
}
