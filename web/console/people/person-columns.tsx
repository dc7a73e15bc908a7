import { formatAmount } from '../format/money.ts';
import { formatValue } from '../format/values.ts';
import type { Column } from '../ui/data-table.tsx';
import { PersonCell } from '../ui/person-cell.tsx';
import { Time } from '../ui/time.tsx';

type Person = { id: string; fields: unknown };

const fieldOf = ({ fields }: Person, name: string) =>
  (fields as Record<string, string | number | undefined>)[name];

export const PERSON_COLUMNS: readonly Column<Person>[] = [
  { title: 'Person', cell: (person) => <PersonCell person={person} /> },
  { title: 'Email', cell: (person) => fieldOf(person, 'email') },
  {
    title: 'Place',
    cell: (person) => ['city', 'country'].flatMap((name) => fieldOf(person, name) ?? []).join(', '),
  },
  {
    title: 'Last seen',
    cell(person) {
      const lastSeen = fieldOf(person, 'lastSeen');
      return lastSeen && <Time value={String(lastSeen)} />;
    },
  },
  {
    title: 'Orders',
    kind: 'number',
    cell: (person) => formatValue(fieldOf(person, 'purchaseCount')),
  },
  {
    title: 'Spent',
    kind: 'number',
    cell(person) {
      const spent = fieldOf(person, 'netSpent');
      return typeof spent === 'number' && formatAmount(spent);
    },
  },
];
