import { VisuallyHidden } from '@mantine/core';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { Facts } from '../ui/facts.tsx';
import classes from './diff.module.css';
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
        (before || after) && <Replaced key={field} before={before} after={after} />,
      ] as const;
    });
  return <Facts facts={facts} />;
}

function Replaced({ before, after }: { before: string; after: string }) {
  return (
    <>
      {before && (
        <del className={classes.before}>
          <VisuallyHidden>Was </VisuallyHidden>
          {before}
        </del>
      )}
      {before && after && (before.includes('\n') ? '\n' : ' → ')}
      {after && <ins className={classes.after}>{after}</ins>}
    </>
  );
}
