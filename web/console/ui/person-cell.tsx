import { graphql, type ResultOf } from '../api/graphql.ts';
import { NameCell } from './data-table.tsx';

export const NamedPerson = graphql(`
  fragment NamedPerson on Profile { id fields }
`);

type Person = ResultOf<typeof NamedPerson>;

export function nameOf({ fields }: Person): string {
  const { name, firstName, lastName, email, username, userId } = fields as Record<
    string,
    string | undefined
  >;
  const fullName = name ?? [firstName, lastName].filter(Boolean).join(' ');
  return String(fullName || email || username || userId || 'Anonymous visitor');
}

export function PersonCell({ person }: { person: Person | null }) {
  if (!person) return 'Someone who has been erased';
  return <NameCell name={nameOf(person)} to={`/people/${person.id}`} />;
}
