// What must be filled in before the server can take a draft.
import type { EventFilter } from './event-filter.ts';
import type { Trigger } from './trigger.ts';

/** A field's path in the form, and what it lacks. */
export type Gap = readonly [path: string, message: string];

const gapIf = (isMissing: boolean, ...gap: Gap): Gap[] => (isMissing ? [gap] : []);

function filterGaps({ conditions }: EventFilter, at: string): Gap[] {
  return conditions.flatMap(({ path, value }, index) => [
    ...gapIf(!path, `${at}.conditions.${index}.path`, 'Choose a detail for the condition.'),
    ...gapIf(
      !String(value ?? ''),
      `${at}.conditions.${index}.value`,
      'Give the condition a value.',
    ),
  ]);
}

function eventGaps({ event, filter }: Pick<Trigger, 'event' | 'filter'>, at: string): Gap[] {
  return [
    ...gapIf(!event, `${at}.event`, 'Choose an event.'),
    ...filterGaps(filter, `${at}.filter`),
  ];
}

export function triggerGaps(trigger: Trigger): Gap[] {
  const { kind, audience, field, when, days, at } = trigger;
  if (kind === 'event') return eventGaps(trigger, 'trigger');
  if (kind === 'audience') return gapIf(!audience, 'trigger.audience', 'Choose an audience.');
  return [
    ...gapIf(!field, 'trigger.field', 'Choose a date.'),
    ...gapIf(when !== 'on' && days === '', 'trigger.days', 'Say how many days.'),
    ...gapIf(!at, 'trigger.at', 'Give a time of day.'),
  ];
}
