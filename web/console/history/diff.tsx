import { graphql, type ResultOf } from '../api/graphql.ts';
import { Facts } from '../ui/facts.tsx';
import { ChangedText } from './changed-text.tsx';
import { fieldName, UNTOLD_FIELDS, valueInWords } from './wording.ts';

export const Change = graphql(`
  fragment Change on FieldChange { field before after secret }
`);

interface DiffProps {
  changes: readonly ResultOf<typeof Change>[];
  nameOf(id: string): string;
}

export function Diff({ changes, nameOf }: DiffProps) {
  const facts = changes
    .filter(({ field }) => !UNTOLD_FIELDS.test(field))
    .map(({ field, secret, ...values }) => {
      if (secret) return [fieldName(field), 'Changed, and never shown'] as const;
      const before = valueInWords(field, values.before, nameOf);
      const after = valueInWords(field, values.after, nameOf);
      return [
        fieldName(field),
        (before || after) && (
          <ChangedText key={field} before={before} after={after} isList={field === 'entries'} />
        ),
      ] as const;
    });
  return <Facts facts={facts} />;
}
