import type { UseFormReturnType } from '@mantine/form';
import { isRecord } from '../../../format/values.ts';
import { meaningsOf, questionAbout } from '../../../forms/typed-number.ts';
import { daysOf, NEXT_WEEK, type Window, windowIn } from '../../rules/anniversary.ts';
import { ANY_KEY, BLANK_RULE, isShare, type Operator, type Rule } from '../../rules/definition.ts';
import { relativeDateIn } from '../../rules/relative-date.ts';
import { ALL_OPERATORS, FIELD_TYPES, type Field, type FieldType } from './field.ts';

export type Literal = string | number | boolean;

/** What a rule reads: the whole field, or of a map one entry or any. */
export type Scope = 'whole' | 'key' | 'any';

/** A condition as it is typed. Each shape of value is kept, so trying an operator loses none. */
export interface Draft extends Window<Literal> {
  scope: Scope;
  key: string;
  operator: Operator;
  one: Literal;
  list: Literal[];
  from: Literal;
  to: Literal;
  lat: Literal;
  lon: Literal;
  km: Literal;
  percent: Literal;
  ignoreCase: boolean;
  /** What AFTER and BEFORE compare with, where that is not `one`. */
  otherField: string | null;
  byDays: Literal;
}

type Part = Exclude<keyof Draft, 'scope' | 'key' | 'operator'>;

const PARTS: Partial<Record<Operator, Part[]>> = {
  EXISTS: [],
  ONE_OF: ['list'],
  BETWEEN: ['from', 'to'],
  WITHIN: ['lat', 'lon', 'km'],
  ANNIVERSARY: ['days', 'firstDay'],
  TOP_PERCENT: ['percent'],
  BOTTOM_PERCENT: ['percent'],
};

/** The parts of the draft that make up the operator's value. */
export const partsOf = (operator: Operator): Part[] => PARTS[operator] ?? ['one'];

const TEXT_OPERATORS: Operator[] = ['EQUALS', 'ONE_OF', 'CONTAINS', 'LIKE'];

export const comparesText = (type: FieldType, operator: Operator) =>
  ['TEXT', 'SET', 'MAP'].includes(type) && TEXT_OPERATORS.includes(operator);

export const comparesDates = ({ operator, otherField, scope }: Draft) =>
  otherField !== null && scope !== 'any' && (operator === 'AFTER' || operator === 'BEFORE');

export function typeAt({ type, valueType }: Field, scope: Scope): FieldType {
  return scope === 'whole' ? type : (valueType ?? 'TEXT');
}

export function operatorsAt({ operators, valueOperators }: Field, scope: Scope): Operator[] {
  const fitting = scope === 'whole' ? operators : valueOperators;
  return ALL_OPERATORS.filter(
    (operator) => fitting.length === 0 || fitting.includes(operator),
  ).filter((operator) => scope !== 'any' || !isShare(operator));
}

export const usualOperator = (field: Field, scope: Scope): Operator =>
  field.name === 'birthDate' ? 'ANNIVERSARY' : FIELD_TYPES[typeAt(field, scope)].usual;

function scopeOf(field: Field, { key, operator }: Rule): Scope {
  if (key) return key === ANY_KEY ? 'any' : 'key';
  return field.type === 'MAP' && !operator ? 'key' : 'whole';
}

const STARTING_VALUES: Partial<Record<FieldType, Partial<Draft>>> = {
  DATE: { one: 'now-7d', from: 'now-30d', to: 'now' },
  BOOLEAN: { one: true },
};

function partsIn({ operator, value }: Rule): Partial<Draft> {
  if (value === null) return {};
  if (operator === 'ANNIVERSARY') return windowIn(value);
  if (isShare(operator)) return { percent: value as Literal };
  if (isRecord(value)) return value;
  if (!Array.isArray(value)) return { one: value as Literal };
  return operator === 'BETWEEN' ? { from: value[0], to: value[1] } : { list: value };
}

export function draftOf(field: Field, rule: Rule): Draft {
  const scope = scopeOf(field, rule);
  return {
    scope,
    key: scope === 'key' ? (rule.key ?? '') : '',
    operator: rule.operator ?? usualOperator(field, scope),
    one: '',
    list: [],
    from: '',
    to: '',
    lat: '',
    lon: '',
    km: 25,
    percent: 10,
    ...NEXT_WEEK,
    ignoreCase: rule.ignoreCase ?? false,
    otherField: rule.otherKey ? `${rule.otherField}.${rule.otherKey}` : rule.otherField,
    byDays: rule.byDays ?? '',
    ...STARTING_VALUES[typeAt(field, scope)],
    ...partsIn(rule),
  };
}

function valueIn(draft: Draft): unknown {
  const { operator, one, list, from, to, lat, lon, km } = draft;
  if (operator === 'ANNIVERSARY') return daysOf(draft);
  if (isShare(operator)) return draft.percent;

  const shapes = { EXISTS: null, ONE_OF: list, BETWEEN: [from, to], WITHIN: { lat, lon, km } };
  return operator in shapes ? shapes[operator as keyof typeof shapes] : one;
}

export function ruleOf(field: Field, draft: Draft): Rule {
  const { operator, otherField, byDays } = draft;
  const key = { whole: null, any: ANY_KEY, key: draft.key.trim() }[draft.scope];
  const rule = { ...BLANK_RULE, field: field.name, key, operator };
  if (comparesDates(draft)) return { ...rule, otherField, byDays: Number(byDays) || null };

  const ignoreCase = draft.ignoreCase && comparesText(typeAt(field, draft.scope), operator);
  return { ...rule, value: valueIn(draft), ignoreCase: ignoreCase || null };
}

/** What is still to be filled in, by part. Whether a value fits is for the server to say. */
export function gapsIn(field: Field, draft: Draft): Record<string, string> {
  if (draft.scope === 'key' && draft.key.trim() === '') return { key: 'Choose a key.' };

  if (comparesDates(draft)) return draft.otherField ? {} : { otherField: 'Choose a date.' };
  if (draft.operator === 'ANNIVERSARY' && draft.when === 'today') return {};

  const listsNumbers = draft.operator === 'ONE_OF' && typeAt(field, draft.scope) === 'NUMBER';
  const unread = listsNumbers && draft.list.find((item) => typeof item === 'string');
  if (unread) {
    const meanings = meaningsOf(unread, {}, navigator.language);
    return { list: `Type “${unread}” again. ${questionAbout(meanings, {})}` };
  }

  const isMissing = (value: unknown) =>
    String(value) === '' || relativeDateIn(value)?.amount === '';
  const isShown = (part: Part) => part !== 'firstDay' || draft.when === 'between';
  const missing = partsOf(draft.operator).filter((part) => isShown(part) && isMissing(draft[part]));
  return Object.fromEntries(missing.map((part) => [part, 'Give a value.']));
}

export function pickedIn({ operator, one, list }: Draft): Literal[] {
  if (operator === 'ONE_OF') return list;
  return partsOf(operator)[0] === 'one' && one !== '' ? [one] : [];
}

/** Ticks or unticks a value that people have. A second exact value makes a list. */
export function withPick(draft: Draft, type: FieldType, value: Literal): Partial<Draft> {
  const { operator } = draft;
  const picked = pickedIn(draft);
  const others = picked.filter((each) => String(each) !== String(value));
  const next = others.length < picked.length ? others : [...others, value];

  const isExact = operator === (type === 'SET' ? 'CONTAINS' : 'EQUALS');
  if (type === 'BOOLEAN') return { operator: 'EQUALS', one: value };
  if (partsOf(operator)[0] !== 'one' || (isExact && next.length > 1)) {
    return { operator: 'ONE_OF', list: next };
  }
  return { one: next.at(-1) ?? '' };
}

export interface DraftProps {
  field: string;
  /** The type of what the rule reads: for a map's entry, that of its values. */
  type: FieldType;
  form: UseFormReturnType<Draft>;
}
