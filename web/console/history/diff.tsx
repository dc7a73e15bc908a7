import { graphql, type ResultOf } from '../api/graphql.ts';
import { isRecord } from '../format/values.ts';
import { type Fact, Facts } from '../ui/facts.tsx';
import { ChangedText } from './changed-text.tsx';
import { stepKindInWords } from './journey-words.ts';
import { isBlocks } from './mail-words.ts';
import { fieldName, UNTOLD_FIELDS, valueInWords } from './wording.ts';

export const Change = graphql(`
  fragment Change on FieldChange { field step before after secret }
`);

type FieldChange = ResultOf<typeof Change>;

interface DiffProps {
  changes: readonly FieldChange[];
  nameOf(id: string): string;
}

export function Diff({ changes, nameOf }: DiffProps) {
  return <Facts facts={changes.flatMap((change) => factsOf(change, nameOf))} />;
}

function factsOf(change: FieldChange, nameOf: DiffProps['nameOf']): Fact[] {
  const { step, secret } = change;
  const field = step === null ? change.field : change.field.split('.').slice(2).join('.');
  if (UNTOLD_FIELDS.test(field) && !(step && field === 'kind')) return [];
  if (secret) return [[fieldName(field), 'Changed, and never shown']];

  if (field === '') {
    const whole = change.after ?? change.before;
    const kind = stepKindInWords(isRecord(whole) && whole.kind);
    return [[change.after ? 'Step added' : 'Step removed', `“${step}”, ${kind}`]];
  }

  const before = valueInWords(field, change.before, nameOf);
  const after = valueInWords(field, change.after, nameOf);
  const label = step === null ? fieldName(field) : `“${step}”: ${fieldName(field)}`;
  const text = (
    <ChangedText before={before} after={after} isList={field === 'entries' || isBlocks(field)} />
  );
  return before || after ? [[label, text]] : [];
}
