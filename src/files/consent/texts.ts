// A column about texts is read as its twin about mail would be, and states the consent to SMS.
import { wordsOf } from '../column-names.ts';
import type { Column } from '../survey.ts';
import { type Heading, headingOf } from './headings.ts';
import { isListStatus } from './verdicts.ts';

/** The lone word "text" is as often the wording of a consent, as in `Consent text`. */
const TEXTS =
  /\b(sms( mms)?|text(ing|s| messag(es?|ing))|(?<=\b(not|no|to|can) )text|text(?= (opt|consent|market|subscri)))\b/;

export function smsHeadingOf(column: Column): Heading | undefined {
  const words = wordsOf(column.name);
  if (!TEXTS.test(words) || /\be ?mail/.test(words)) return undefined;

  const heading = headingOf(words.replace(TEXTS, 'email'));
  if (heading === 'mailStatus') return column.holds(isListStatus) ? heading : undefined;
  return heading === 'consent' || heading?.toLowerCase().includes('optout') ? heading : undefined;
}
