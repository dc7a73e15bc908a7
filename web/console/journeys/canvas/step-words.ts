import {
  Clock,
  GitBranch,
  Hourglass,
  LogOut,
  type LucideIcon,
  Pencil,
  Send,
  Shuffle,
} from 'lucide-react';
import { type Definition, isBlank, type Rule } from '../../audiences/rules/definition.ts';
import { WEEKDAYS } from '../../broadcasts/recurrence.ts';
import { filterInWords, filterText, filterValues } from '../../events/event-filter.ts';
import { eventInWords } from '../../events/words.ts';
import { formatSeconds } from '../../format/dates.ts';
import { countOf } from '../../format/numbers.ts';
import { formatValue } from '../../format/values.ts';
import { humanize } from '../../format/words.ts';
import type { Typed } from '../../forms/fields.ts';
import { labelOf } from '../../people/labels.ts';
import { type Draft, keyOf } from '../draft/draft.ts';
import type { Step, StepKind, StepOf } from '../draft/step.ts';
import type { Awaited } from '../draft/trigger.ts';
import type { Problem } from '../journey.ts';
import { INTERESTS, keyNoun, lowerFirst } from '../words.ts';

type NameOf = (audience: string) => string;
type RuleInWords = (rule: Rule) => string;

export const KINDS: Readonly<Record<StepKind, { label: string; icon: LucideIcon; color: string }>> =
  {
    send: { label: 'Message', icon: Send, color: 'brand' },
    wait: { label: 'Wait', icon: Clock, color: 'yellow' },
    waitFor: { label: 'Wait for an event', icon: Hourglass, color: 'yellow' },
    branch: { label: 'Branch', icon: GitBranch, color: 'cyan' },
    split: { label: 'Random split', icon: Shuffle, color: 'cyan' },
    update: { label: 'Update the person', icon: Pencil, color: 'grape' },
    exit: { label: 'Exit', icon: LogOut, color: 'gray' },
  };

/** Monday is first, and is day 1 to the API. */
export const DAY_NAMES = Object.values(WEEKDAYS);

export const titleOf = ({ name, kind }: Step) => name.trim() || KINDS[kind].label;

const lengthOf = (minutes: Typed) => formatSeconds(Math.round(Number(minutes) * 60));

function waitInWords({ minutes, until, weekdays }: StepOf<'wait'>): string {
  const days = weekdays.toSorted().map((day) => DAY_NAMES[Number(day) - 1]?.slice(0, 3));
  const end = [until, days.length > 0 && `on ${days.join(', ')}`].filter(Boolean).join(' ');
  if (!end) return lengthOf(minutes);
  const goal = end.replace(/^on /, '');
  return Number(minutes) > 0 ? `${lengthOf(minutes)}, then until ${goal}` : `Until ${goal}`;
}

const CANCELLED = 'FILTER transaction.cancelled = true';

/** "Opens Welcome mail", "Places an order, for the same cart" */
function awaitedInWords({ event, filter, sameKey, step }: Awaited, draft: Draft): string {
  const [message, key, conditions] = [draft.steps[step ?? ''], keyOf(draft), filterInWords(filter)];
  const isOfSameOrder = event === 'purchase' && sameKey && key === 'transaction.orderId';
  if (isOfSameOrder && filterText(filter) === CANCELLED) return 'Cancels the same order';
  const action = eventInWords(event);
  return [
    message
      ? `${action.replace(/ a message$/, '').replace(/ a link$/, ' in')} “${titleOf(message)}”`
      : action,
    sameKey && key && `for the same ${keyNoun(key)}`,
    conditions && `if ${lowerFirst(conditions)}`,
  ]
    .filter(Boolean)
    .join(' ');
}

const CONDITION = /\{%-?\s*(?:if|unless|endif|endunless)\b.*?%\}/g;
const ALTERNATIVES = /\{%-?\s*(?:else|elsif)\b.*?(?=\{%-?\s*end)/g;

/** What a text says, by the first of its wordings, with an ellipsis for whatever is filled in. */
const withoutLiquid = (text: unknown) =>
  String(text)
    .replace(ALTERNATIVES, '')
    .replace(CONDITION, '')
    .replace(/\{\{.*?\}\}|\{%.*?%\}/g, '…')
    .replace(/…[…, ]*…/g, '…');

export function summaryOf(step: Step, draft: Draft): string {
  switch (step.kind) {
    case 'send': {
      const { subject, title, body, message } = step.detail;
      const headline = subject || title || body || message;
      if (headline) return withoutLiquid(headline);
      return step.provider === 'webhook' ? 'Calls your endpoint' : 'Not written yet';
    }
    case 'wait':
      return waitInWords(step);
    case 'waitFor':
      return step.match.event
        ? `${awaitedInWords(step.match, draft)}, within ${lengthOf(step.minutes)}`
        : 'No event chosen yet';
    case 'branch':
      return 'Takes the first path that fits';
    case 'split':
      return `${countOf(step.paths.length, 'path')}, drawn by lot`;
    case 'update': {
      const rows = step.added.filter(({ name }) => name);
      const set = rows.map(
        ({ name, value }) => `${labelOf(name)}: ${withoutLiquid(formatValue(value)) || 'cleared'}`,
      );
      const optOut = step.optOuts.length > 0 ? [`Opts out of ${step.optOuts.join(', ')}`] : [];
      return (
        [...optOut, ...set, ...Object.keys(step.nested).map(labelOf)].join(', ') ||
        'No field chosen yet'
      );
    }
    case 'exit':
      return 'The run ends here';
  }
}

function rulesInWords(definition: Definition, ruleInWords: RuleInWords): string {
  if (typeof definition === 'string') return filterInWords(filterValues(definition));

  // An exclusion wins under either connector.
  function joined<Item extends { excluded: boolean }>(
    items: readonly Item[],
    connector: string,
    words: (item: Item) => string,
  ) {
    const wanted = items.filter(({ excluded }) => !excluded).map(words);
    const unwanted = items.filter(({ excluded }) => excluded).map((item) => `not: ${words(item)}`);
    return [wanted.join(` ${connector.toLowerCase()} `), ...unwanted]
      .filter(Boolean)
      .join(', and ');
  }

  const { ruleSets, connector } = definition;
  return joined(ruleSets, connector, (set) => {
    const words = joined(set.rules, set.connector, ruleInWords);
    return ruleSets.length > 1 && set.rules.length > 1 ? `(${words})` : words;
  });
}

export const armLetter = (index: number) => String.fromCharCode('A'.charCodeAt(0) + index);

export function pathInWords(
  { kind, paths }: Step,
  index: number,
  ruleInWords: RuleInWords,
): string {
  const path = paths[index];
  if (kind === 'waitFor') return index === 0 ? 'It happens' : 'Time runs out';
  if (kind === 'split') return `${armLetter(index)}: ${path?.percent || 0}%`;
  if (!path || index === paths.length - 1) return 'Everyone else';

  const parts = [
    !isBlank(path.person) && rulesInWords(path.person, ruleInWords),
    filterInWords(path.event),
  ];
  return parts.filter(Boolean).join(', and ') || `Path ${index + 1}`;
}

/** What a journey runs once for, such as "order". */
function unitOf(draft: Draft): string {
  const [key, { kind }] = [keyOf(draft), draft.trigger];
  if (key) return keyNoun(key);
  return kind === 'date' || kind === 'product' ? kind : 'person';
}

/** The lines under the trigger: who may enter, how often, and what ends a run. */
export function termsOf(draft: Draft, nameOf: NameOf): string[] {
  const { trigger, audience, reentry, reentryGapMinutes, exitOn, goal, holdoutPercent } = draft;
  const unit = `each ${unitOf(draft)}`;
  const days = countOf(Number(trigger.withinDays), 'day');
  const gap = Number(reentryGapMinutes) > 0 ? ` after ${lengthOf(reentryGapMinutes)}` : '';

  return [
    trigger.kind === 'product' && `${INTERESTS[trigger.interest]}, within ${days}`,
    reentry === 'NEVER' ? `Once for ${unit}` : `For ${unit}. May restart${gap}`,
    audience && `Only those in ${nameOf(audience)}`,
    ...exitOn.map((exit) => exit.event && `Exit: ${lowerFirst(awaitedInWords(exit, draft))}`),
    goal && `Goal: ${nameOf(goal)}`,
    Number(holdoutPercent) > 0 && `${holdoutPercent}% are held out`,
  ].flatMap((line) => line || []);
}

/** The server calls a step that has no name by its id, and a message's field by its key. */
export function problemInWords({ message }: Pick<Problem, 'message'>, { steps }: Draft): string {
  const titled = (quoted: string, id: string) => {
    const step = Object.hasOwn(steps, id) && steps[id];
    return step ? `"${titleOf(step)}"` : quoted;
  };
  return message
    .replace(/"([\w-]+)"/g, titled)
    .replace(/(\w+): This is required\./, (_, key) => `It has no ${lowerFirst(humanize(key))}.`)
    .replace('in its detail or', 'in the message or');
}
