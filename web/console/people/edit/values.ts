import { graphql, type ResultOf } from '../../api/graphql.ts';
import { isSame } from '../../forms/merge.ts';
import { ChannelConsent, choicesOf, TopicConsent } from '../profile/consent.tsx';

export const EditablePerson = graphql(
  `
    fragment EditablePerson on Profile { id fields editableFields consent { ...ChannelConsent } topics { ...TopicConsent } }
  `,
  [ChannelConsent, TopicConsent],
);

export type Editable = ResultOf<typeof EditablePerson>;

export const KINDS = {
  TEXT: 'Text',
  NUMBER: 'Number',
  DATE: 'Date',
  BOOLEAN: 'Yes or no',
  SET: 'List',
} as const;

export type Kind = keyof typeof KINDS | 'MOMENT' | 'LINES';
export type Value = string | number | boolean | string[];

export interface FieldRow {
  readonly name: string;
  readonly kind: Kind;
  readonly value: Value;
}

export interface AddedRow extends FieldRow {
  /** What stands in the box, which may be the label of `name`. */
  readonly typed: string;
}

export interface PersonValues {
  readonly email: string;
  readonly userId: string;
  /** The standard fields first. An empty value clears a field. */
  readonly fields: readonly FieldRow[];
  readonly added: readonly AddedRow[];
  readonly consent: Readonly<Record<string, '' | 'yes' | 'no'>>;
}

export const STANDARD_LABELS: Readonly<Record<string, string>> = {
  name: 'Full name',
  firstName: 'First name',
  lastName: 'Last name',
  phone: 'Phone',
  cell: 'Mobile phone',
  'address.streetAddress': 'Street',
  postalCode: 'Postal code',
  city: 'City',
  region: 'Region',
  country: 'Country',
};

/** Nothing for a map or a point, which only the API can change. */
function kindOf(value: unknown): Kind | undefined {
  if (Array.isArray(value)) return 'SET';
  if (typeof value === 'number') return 'NUMBER';
  if (typeof value === 'boolean') return 'BOOLEAN';
  if (typeof value !== 'string') return undefined;
  if (value.includes('\n')) return 'LINES';
  if (/^\d{4}-\d\d-\d\d$/.test(value)) return 'DATE';
  return /^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(value) ? 'MOMENT' : 'TEXT';
}

/** A bounce closes the address, but is not the person's no, which would follow them to a new one. */
function answerIn({ stated, grantedAt, optedOutAt, bouncedAt }: Editable['consent'][number]) {
  if (stated) return 'yes';
  const hasOptedOut = optedOutAt !== null && !(grantedAt && grantedAt > optedOutAt);
  return stated === false && (hasOptedOut || !bouncedAt) ? 'no' : '';
}

export function valuesOf(person?: Editable): PersonValues {
  const held = (person?.fields ?? {}) as Record<string, Value | undefined>;
  const stated = person?.editableFields ?? [];
  const standard = Object.keys(STANDARD_LABELS).filter(
    (name) => name !== 'name' || stated.includes(name),
  );
  const others = stated.filter((name) => !standard.includes(name)).sort();

  return {
    email: String(held.email ?? ''),
    userId: '',
    fields: [...standard, ...others].flatMap((name) => {
      const value = stated.includes(name) ? (held[name] ?? '') : '';
      const kind = kindOf(value);
      return kind ? { name, kind, value } : [];
    }),
    added: [],
    consent: Object.fromEntries(
      (person ? choicesOf(person) : []).map((each) => [each.channel, answerIn(each)]),
    ),
  };
}

function toJson(value: Value): Value | null {
  const trimmed = typeof value === 'string' ? value.trim() : value;
  return trimmed === '' ? null : trimmed;
}

const CONTACT_FIELDS = ['phone', 'cell'];

/** Only what was changed, so that nobody else's change is written over. */
export function changedProfile(values: PersonValues, before: PersonValues) {
  // A new address lets go of a number that only a sign-up form gave, unless it is stated again.
  const isRestated = ({ name, value }: FieldRow) =>
    values.email !== before.email && CONTACT_FIELDS.includes(name) && value !== '';
  const rows = values.fields.filter(
    (row, index) => !isSame(row, before.fields[index]) || isRestated(row),
  );
  const answers = Object.entries(values.consent)
    .filter(([channel, answer]) => answer && answer !== before.consent[channel])
    .map(([channel, answer]) => [channel, answer === 'yes']);

  return {
    ...Object.fromEntries(
      [...rows, ...values.added].map(({ name, value }) => [name.trim(), toJson(value)]),
    ),
    ...(answers.length > 0 && { consent: Object.fromEntries(answers) }),
  };
}

/** The form's path for a field that the server refused. */
export function pathOf(field: string, { fields, added }: PersonValues): string {
  const isNamed = ({ name }: FieldRow) => [name, `profile.${name.trim()}`].includes(field);
  if (added.some(isNamed)) return `added.${added.findIndex(isNamed)}.name`;
  return fields.some(isNamed) ? `fields.${fields.findIndex(isNamed)}.value` : field;
}
