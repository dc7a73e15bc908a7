// What must be filled in before the server can take a draft.
import { isBlank } from '../../audiences/rules/definition.ts';
import { filterGaps, filterText } from '../../events/event-filter.ts';
import { formatNumber } from '../../format/numbers.ts';
import { type Draft, placedSteps } from './draft.ts';
import type { Step } from './step.ts';
import type { Trigger } from './trigger.ts';

/** A field's path in the form, and what it lacks. */
export type Gap = readonly [path: string, message: string];

const gapIf = (isMissing: boolean, ...gap: Gap): Gap[] => (isMissing ? [gap] : []);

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
  if (kind === 'product') {
    const lacksDrop = trigger.change === 'PRICE_DROP' && trigger.minDropPercent === '';
    return [
      ...gapIf(trigger.withinDays === '', 'trigger.withinDays', 'Say how many days.'),
      ...gapIf(lacksDrop, 'trigger.minDropPercent', 'Say how large a drop.'),
    ];
  }
  return [
    ...gapIf(!field, 'trigger.field', 'Choose a date.'),
    ...gapIf(when !== 'on' && days === '', 'trigger.days', 'Say how many days.'),
    ...gapIf(!at, 'trigger.at', 'Give a time of day.'),
  ];
}

/** Those of the first node, which holds all that is not a step. */
export function startGaps({ trigger, exitOn }: Draft): Gap[] {
  return [
    ...triggerGaps(trigger),
    ...exitOn.flatMap((exit, index) => eventGaps(exit, `exitOn.${index}`)),
  ];
}

export function stepGaps(step: Step, at: string): Gap[] {
  switch (step.kind) {
    case 'wait':
      return gapIf(step.minutes === '' && !step.until, `${at}.minutes`, 'Say how long to wait.');
    case 'waitFor':
      return [
        ...eventGaps(step.match, `${at}.match`),
        ...gapIf(step.minutes === '', `${at}.minutes`, 'Say how long to wait.'),
      ];
    case 'branch':
      return step.paths.slice(0, -1).flatMap(({ person, event }, index) => {
        const path = `${at}.paths.${index}`;
        const isEmpty = isBlank(person) && filterText(event) === null;
        return [
          ...gapIf(isEmpty, `${path}.person`, `Give path ${index + 1} a rule.`),
          ...filterGaps(event, `${path}.event`),
        ];
      });
    case 'split': {
      const total = step.paths.reduce((sum, { percent }) => sum + Number(percent), 0);
      const message = `The shares add up to ${formatNumber(total)}%, and must make 100%.`;
      return gapIf(Math.round(total) !== 100, `${at}.paths.0.percent`, message);
    }
    case 'update': {
      const isEmpty =
        step.added.length + step.optOuts.length + Object.keys(step.nested).length === 0;
      return [
        ...gapIf(isEmpty, `${at}.added`, 'Add a field to set, or tick an opt-out.'),
        ...step.added.flatMap(({ name }, index) =>
          gapIf(!name.trim(), `${at}.added.${index}.name`, 'Name the field.'),
        ),
      ];
    }
    default:
      return [];
  }
}

export function draftGaps(draft: Draft): Gap[] {
  const ofSteps = placedSteps(draft).flatMap(({ id, step }) => stepGaps(step, `steps.${id}`));
  return [...startGaps(draft), ...ofSteps];
}
