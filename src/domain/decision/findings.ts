// The values that a decision's target read. With the catalog of its day, they give its grounds again.
import { CalendarDay } from '../common/calendar-day.ts';
import type { FieldValue, GeoPoint } from '../common/field.ts';
import type { Instant } from '../common/time.ts';
import type { Place, Subject } from '../rules/rule.ts';

/** Beyond these, the sentences are the shorter record, since they cut long values. */
const FINDINGS_MAX = 20;
const ITEMS_MAX = 10;
const TEXT_LENGTH_MAX = 200;

type Found =
  string | number | boolean | string[] | GeoPoint | { readonly at: Instant; readonly day?: string };

/** It is stored, so this shape only grows. An absent field has none. */
export type Finding = readonly [field: string, found: Found, key?: string];

const isShort = (text: string) => text.length <= TEXT_LENGTH_MAX;

function toFound(value: FieldValue): Found | undefined {
  if (typeof value === 'string') return isShort(value) ? value : undefined;
  if (typeof value !== 'object') return value;
  if (value instanceof CalendarDay) return { at: value.getTime(), day: value.text };
  if (value instanceof Date) return { at: value.getTime() };
  if ('lat' in value) return { lat: value.lat, lon: value.lon };
  if ('get' in value || value.size > ITEMS_MAX) return undefined;
  const items = [...value];
  return items.every(isShort) ? items : undefined;
}

function fromFound(found: Found): FieldValue {
  if (Array.isArray(found)) return new Set(found);
  if (typeof found !== 'object' || 'lat' in found) return found;
  return found.day === undefined ? new Date(found.at) : new CalendarDay(found.day, found.at);
}

/** Nothing, if the values are too many or too large to log. */
export function findingsAt(places: readonly Place[], person: Subject): Finding[] | undefined {
  const findings: Finding[] = [];
  for (const { field, key } of places) {
    const value = person.field(field, key);
    if (value === undefined) continue;

    const found = toFound(value);
    if (found === undefined || findings.length === FINDINGS_MAX) return undefined;
    findings.push(key === undefined ? [field, found] : [field, found, key]);
  }
  return findings;
}

export function fieldsFrom(findings: readonly Finding[]): Subject['field'] {
  return (name, key) => {
    const finding = findings.find((each) => each[0] === name && each[2] === key);
    return finding && fromFound(finding[1]);
  };
}
