import { boundWords } from '../../audiences/rules/words.ts';
import { filterInWords, filterValues } from '../../events/event-filter.ts';
import { fieldLabel } from '../../format/field-names.ts';
import { humanize } from '../../format/words.ts';

/** How the API states one condition: `In "Adults": age is at least 18: yes, age is 30.` A branch's names no audience. */
const CONDITION = /^((?:In|Not in) ".+": )?([\w.-]+) (.+): (yes|no), \2 is (.+)\.$/;
const OF_TRIGGER = /^(The trigger event (?:matches|does not match)) (.+)\.$/s;
const TIME = /"(now(?:[+-]\d+[smhdwMy])?)"|"?(\d{4}-\d\d-\d\dT[\d:.]+Z)"?/g;

const withTimesInWords = (text: string) =>
  text.replace(TIME, (_, relative?: string, fixed?: string) => boundWords(relative ?? fixed));

/** Names fields and times as the audience builder does. Any other reason is already plain. */
export function reasonInWords(reason: string): string {
  const [, verdict, filter] = OF_TRIGGER.exec(reason) ?? [];
  if (filter) return `${verdict}: ${filterInWords(filterValues(`FILTER ${filter}`))}.`;

  const match = CONDITION.exec(reason);
  if (!match) return reason;
  const [, standing = '', field = '', demand = '', answer = '', found = ''] = match;

  // "Less than 60 days ago" would say the opposite.
  const question = demand
    .replace(/^is (less than|at most)(?= "now\b)/, 'is before')
    .replace(/^is (greater than|at least)(?= "now\b)/, 'is after');
  const words = `${fieldLabel(field)} ${question}? ${humanize(answer)}, it is ${found}.`;
  return standing + withTimesInWords(words);
}
