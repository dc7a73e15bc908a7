import { formatCalendarDay, formatDateTime } from './dates.ts';
import { formatExact } from './numbers.ts';

const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/;

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Any JSON value in words. `rename` may turn a text, such as an id, into a name. */
export function formatValue(value: unknown, rename = (text: string) => text): string {
  const format = (part: unknown) => formatValue(part, rename);

  if (typeof value === 'string')
    return ISO_TIME.test(value)
      ? formatDateTime(value)
      : (formatCalendarDay(value) ?? rename(value));
  if (typeof value === 'number') return formatExact(value);
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (Array.isArray(value)) return value.map(format).join(value.some(isRecord) ? '\n' : ', ');
  if (!isRecord(value)) return '';

  return Object.entries(value)
    .map(([key, part]) => `${key}: ${format(part)}`)
    .join(', ');
}

/** An object's values by their paths, such as `item.name`. */
export function leavesOf(value: unknown, path = ''): [path: string, value: unknown][] {
  if (!isRecord(value)) return [[path, value]];
  return Object.entries(value).flatMap(([key, part]) =>
    leavesOf(part, path ? `${path}.${key}` : key),
  );
}
