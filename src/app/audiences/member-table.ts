import { setImmediate as nextTurn } from 'node:timers/promises';
import { boundedList } from '../../domain/catalog/input.ts';
import { allLive, get } from '../../domain/catalog/lookup.ts';
import type { FieldValue } from '../../domain/common/field.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { PAUSE_FIELD } from '../../domain/profile/fields.ts';
import { valueToJson } from '../../domain/profile/view.ts';
import { resolvePlace } from '../../domain/rules/place.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { logDownload } from '../access/downloads.ts';
import type { Caller } from '../access/permissions.ts';
import type { Uses } from '../services.ts';
import type { MemberDeps } from './members.ts';
import { peopleAt } from './members.ts';

const STANDARD_FIELDS = ['id', 'userId', 'email', 'firstName', 'lastName', 'consent.email'];
const BATCH_ROWS = 100;

export type TableCell = string | number | boolean | undefined;

export interface MemberTable {
  readonly slug: string;
  readonly columns: readonly string[];
  /** A few rows at a time, read only when they are asked for. */
  readonly batches: AsyncIterable<TableCell[][]>;
}

function cellOf(value: FieldValue | undefined): TableCell {
  const json = value === undefined ? undefined : valueToJson(value);
  return typeof json === 'object' ? JSON.stringify(json) : json;
}

function readerOf(app: MemberDeps, caller: Caller, name: string): (person: Person) => TableCell {
  const { fieldOf } = app.contextFor(caller);
  if (name === 'id') return ({ profile }) => profile.id;

  const { field, key } = resolvePlace({ field: name }, fieldOf);
  if (!fieldOf(field)) throw badInput('fields', `No profile has the field "${name}".`);
  return (person) => cellOf(person.field(field, key));
}

/** With every choice that people can have made, so that an import of it makes nobody mailable. */
export function usualFields({ catalog, models }: MemberDeps): string[] {
  const topics = allLive(catalog, 'topics').map(({ slug }) => `consent.${slug}`);
  return [
    ...STANDARD_FIELDS,
    ...topics,
    ...(models.profiles.fields.hasPauses ? [PAUSE_FIELD] : []),
  ];
}

/** Those who are members now. Whoever is erased or merged away before their turn is left out. */
export async function memberTable(
  app: MemberDeps & Uses<'journal'>,
  caller: Caller,
  audienceRef: string,
  fields: readonly string[],
): Promise<MemberTable> {
  app.authorize(caller, 'seePeople');
  const { id, name, slug } = get(app.read(caller), 'audiences', audienceRef, 'audience');
  const columns =
    fields.length > 0 ? boundedList('fields', fields, app.limits.fields) : usualFields(app);
  const readers = columns.map((column) => readerOf(app, caller, column));

  await app.models.profiles.backfill.catchUpIfRead((field) =>
    columns.some((column) => column.startsWith(field)),
  );
  const rows = (await app.models.membership.members(id)).toUint32Array();
  await logDownload(app, caller, id, {
    what: 'members',
    name,
    people: rows.length,
    fields: columns,
  });

  async function* batches() {
    for (let start = 0; start < rows.length; start += BATCH_ROWS) {
      // A fast reader never makes the stream wait, and other requests need a turn.
      await nextTurn();
      app.authorize(caller, 'seePeople');
      const people = peopleAt(app, [...rows.subarray(start, start + BATCH_ROWS)]);
      yield people.map((person) => readers.map((read) => read(person)));
    }
  }
  return { slug, columns, batches: batches() };
}
