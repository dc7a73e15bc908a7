import { Anchor, TagsInput, type TagsInputProps } from '@mantine/core';
import { useState } from 'react';
import { itemsIn, type ListKind } from './typed-list.ts';

interface ListFieldProps extends Omit<TagsInputProps, 'value' | 'onChange'> {
  of?: ListKind;
  value?: string[];
  onChange(items: string[]): void;
}

/** A list that is typed or pasted. `X, Y` is two values, and one click makes `Portland, OR` one. */
export function ListField(props: ListFieldProps) {
  const { of: kind = 'texts', value = [], onChange, description, ...rest } = props;
  const [split, setSplit] = useState<{ entry: string; unsplit: string[]; count: number }>();

  // Undoing the division now would also undo what was ticked or unticked since.
  if (split && split.count !== value.length) setSplit(undefined);

  function change(entries: string[]): void {
    const isWhole = (entry: string) => value.includes(entry) || rest.data?.includes(entry);
    const itemsOf = (entry: string) => (isWhole(entry) ? [entry] : itemsIn(entry, kind));
    const entry = entries.find((each) => itemsOf(each).length > 1);
    const mayBeOne = entry !== undefined && kind !== 'words' && !/[\r\n\t]/.test(entry);
    const items = [...new Set(entries.flatMap(itemsOf))];
    setSplit(mayBeOne ? { entry, unsplit: entries, count: items.length } : undefined);
    onChange(items);
  }

  // It takes the description's place, so that nothing moves under a click on its way to Save.
  const offer = split && (
    <Anchor
      component="button"
      type="button"
      underline="always"
      ta="left"
      onClick={() => {
        onChange(split.unsplit);
        setSplit(undefined);
      }}
    >
      Keep “{split.entry}” as one value
    </Anchor>
  );
  return (
    <TagsInput
      {...rest}
      description={offer ?? description}
      splitChars={[]}
      // Mantine would take "Oslo" and "oslo" for one.
      allowDuplicates
      value={value}
      onChange={change}
    />
  );
}
