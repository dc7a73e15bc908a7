// What a user should hear of a mapping before they rely on it.

import { eventTypeOf } from '../domain/activity/schema.ts';
import { isReservedName } from '../domain/profile/fields.ts';
import { obviousPath } from './column-names.ts';
import { meaningOf } from './consent/columns.ts';
import type { FilePlan } from './file-plan.ts';
import type { Link } from './link.ts';
import { hasGuests } from './mapping.ts';
import type { ImportOptions } from './options.ts';
import { ORDER_ID, ORDER_TOTAL } from './orders.ts';
import { SMS_CONSENT, STANDARD_PATHS } from './paths.ts';
import type { Table } from './table.ts';

export function* notesOn(plan: FilePlan, options: ImportOptions): Iterable<string> {
  const { links, constants, event, table } = plan;
  const has = (wanted: string) =>
    constants.has(wanted) || links.some(({ path }) => path === wanted);

  if (event !== 'identify' && !has('timestamp')) {
    yield 'No column gives the time, so the events are undated. Use --map COLUMN=timestamp.';
  }
  if (event === 'purchase' && !has(ORDER_TOTAL) && !has('item.value')) {
    yield `No column gives the amount, so the orders count as free. Use --map COLUMN=${ORDER_TOTAL}.`;
  }

  if (looksLikeOrders(plan, options)) {
    yield 'These rows look like orders, but are read as people, and so add nothing to what ' +
      'anyone has spent. Use --event purchase to count them.';
  }
  for (const link of links) yield* notesOnColumn(link, table);
}

/** They have order numbers, or each a time and an amount, and nobody has said what they are. */
export function looksLikeOrders({ links, constants, known }: FilePlan, options: ImportOptions) {
  const hasEvent = constants.has('event') || links.some(({ path }) => path === 'event');
  if (options.event !== undefined || known || hasEvent) return false;

  const paths = links.flatMap(({ column, path }) => [path, obviousPath(column.name, true)]);
  const hasAmounts = paths.includes(ORDER_TOTAL) || paths.includes('item.value');
  return paths.includes(ORDER_ID) || (hasAmounts && paths.includes('timestamp'));
}

function* notesOnColumn(link: Link, table: Table): Iterable<string> {
  const { column, path, type } = link;
  const { name, firstText } = column;

  if (path === SMS_CONSENT && link.consent?.saysAnything)
    yield `"${name}" is consent to texts. ${meaningOf(link)}`;
  else if (link.consent?.valuesThat('optsOut').length)
    yield `"${name}" is consent. ${meaningOf(link)}`;
  if (link.consent && !STANDARD_PATHS.has(path)) {
    yield `"${name}" is about the topic ${path.split('.').at(-1)} alone, and stops no other mail. ` +
      'If no topic has that slug, it is kept until one does.';
  }

  const field = path.replace(/^profile\./, '');
  if (field !== path && !link.consent && isReservedName(field)) {
    yield `Baton works out ${field} itself, so "${name}" is kept as the field ${path}. ` +
      'Use that name in rules.';
  }
  if (hasGuests(link)) yield `In "${name}", 0 stands for several people, so it identifies nobody.`;
  if (path === 'event' && firstText && !column.holds((text) => eventTypeOf(text) !== undefined)) {
    yield `"${name}" holds no event types. --event custom --map "${name}=name" makes each row ` +
      `an event of that name, and --map "${name}=profile.NAME" keeps it as a field.`;
  }

  const usual = (['number', 'date'] as const).find((kind) => column.isMostly(kind));
  if (type === 'text' && !STANDARD_PATHS.has(path) && firstText && usual) {
    yield `"${name}" is kept as text because of ${JSON.stringify(firstText.text.slice(0, 40))} ` +
      `(${table.unit} ${firstText.line}). --type "${name}=${usual}" passes such cells over instead.`;
  }
}
