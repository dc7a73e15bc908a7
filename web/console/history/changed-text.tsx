import { VisuallyHidden } from '@mantine/core';
import { type ChangeObject, diffArrays, diffWordsWithSpace } from 'diff';
import { Fragment } from 'react';
import classes from './diff.module.css';

/** Up to here, a value is quicker to read whole. */
const SHORT_LENGTH = 60;
/** Past this many edits it is a rewrite, and comparing would stall the page. */
const LIMIT = { maxEditLength: 400 };
const CONTEXT_LENGTH = 120;

type Part = Pick<ChangeObject<string>, 'value'> & { added?: boolean; removed?: boolean };

interface ChangedTextProps {
  before: string;
  after: string;
  /** Each line stands for itself. */
  isList: boolean;
}

/** A value with what was taken out and put in marked. */
export function ChangedText(props: ChangedTextProps) {
  return partsOf(props).map((part, index) => (
    // biome-ignore lint/suspicious/noArrayIndexKey: a part has only its place.
    <Fragment key={index}>{marked(part)}</Fragment>
  ));
}

function partsOf({ before, after, isList }: ChangedTextProps): Part[] {
  const removed = { value: before, removed: true };
  const added = { value: after, added: true };
  if (!before || !after) return [before ? removed : added];

  if (isList) {
    return diffArrays(before.split('\n'), after.split('\n')).flatMap((part) => [
      { ...part, value: part.value.join('\n') },
      { value: '\n' },
    ]);
  }
  if (before.length + after.length <= 2 * SHORT_LENGTH) return [removed, { value: ' → ' }, added];
  return diffWordsWithSpace(before, after, LIMIT) ?? [removed, { value: '\n' }, added];
}

function marked({ value, added, removed }: Part) {
  if (added) return <ins className={classes.after}>{value}</ins>;
  if (removed) {
    return (
      <del className={classes.before}>
        <VisuallyHidden>Was </VisuallyHidden>
        {value}
      </del>
    );
  }
  if (value.length <= 3 * CONTEXT_LENGTH) return value;
  return `${value.slice(0, CONTEXT_LENGTH)} … ${value.slice(-CONTEXT_LENGTH)}`;
}
