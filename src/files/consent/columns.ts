// No one whom a file marks as not to be mailed may become mailable, so a column that speaks of
// consent is either understood or asked about.

import { quote } from '../../domain/activity/attributes.ts';
import type { Json } from '../../domain/common/json.ts';
import { badInput, type Refusal } from '../../domain/common/refusal.ts';
import { isOptOutName } from '../column-names.ts';
import type { Link } from '../link.ts';
import type { ImportOptions } from '../options.ts';
import { EMAIL_CONSENT, isConsentPath, SMS_CONSENT, STANDARD_PATHS } from '../paths.ts';
import { Answer, listOf } from '../questions.ts';
import type { Question } from '../reports.ts';
import { cellText } from '../values/text.ts';
import { type Heading, headingOf, mayBeUnrelated, speaksOfRefusal } from './headings.ts';
import { ConsentReading } from './reading.ts';
import { smsHeadingOf } from './texts.ts';
import { isListStatus, saysSubscribed, verdictOn } from './verdicts.ts';

interface FileKind {
  /** Its rows are things that people did, so its statuses and notes are about those. */
  readonly isActivity: boolean;
  /** Its consent is all in the columns made for it, and its other columns are plain fields. */
  readonly statesConsent: boolean;
}

/** Gives each column that speaks of consent a reading, beside the field that it may also fill. */
export function withConsent(
  links: readonly Link[],
  file: FileKind,
  options: ImportOptions,
): Link[] {
  return links.flatMap((link): Link[] => {
    const { column, path, origin } = link;
    const answer = Answer.about(column, options.optOut);

    if (isConsentPath(path) && holdsAnswers(link)) {
      const isOwnName = path === column.name || path === `profile.${column.name}`;
      const heading = !isOwnName && speaksOfRefusal(column.name) ? 'optOut' : 'consent';
      const type = heading === 'optOut' ? 'optOut' : 'boolean';
      return [
        {
          ...link,
          type,
          consent: new ConsentReading(column, heading, answer, false, path === SMS_CONSENT),
        },
      ];
    }

    const isGuessed = origin !== 'export' && origin !== 'user' && !file.statesConsent;
    const ofTexts = isGuessed && isOwnField(path) && smsHeadingOf(column);
    if (ofTexts) {
      const consent = new ConsentReading(column, ofTexts, answer, false, true);
      return [link, { column, path: SMS_CONSENT, type: 'boolean', origin, consent }];
    }

    const heading = headingFor(link, file) ?? (answer && 'other');
    if (!heading) return [link];
    const consent = new ConsentReading(column, heading, answer, origin === 'user');
    const reading: Link = { column, path: EMAIL_CONSENT, type: 'optOut', origin, consent };
    if (origin === 'name' && isOptOutName(column.name)) return [reading];
    return heading !== 'other' || consent.saysAnything ? [link, reading] : [link];
  });
}

/** Senders also keep notes under `consent`, such as where it was given. */
function holdsAnswers({ column, path, origin }: Link): boolean {
  if (origin === 'user' || STANDARD_PATHS.has(path) || column.isFlag) return true;
  return column.holds((text) => verdictOn(text, 'consent') === 'optsOut');
}

function isOwnField(path: string): boolean {
  return /^profile\.(?!consent\.)/.test(path) && !STANDARD_PATHS.has(path);
}

function headingFor({ column, path, origin }: Link, file: FileKind): Heading | undefined {
  const isRegion = path.endsWith('addressRegion');
  if (origin === 'export' || !(isOwnField(path) || isRegion)) return undefined;

  // A column named "State" or "Mailing State" is a region, but some tools keep a status in it.
  const heading = isRegion ? 'status' : headingOf(column.name);
  if (file.statesConsent) return heading === 'optOut' ? heading : undefined;
  if (!heading || !mayBeUnrelated(heading)) return heading;
  if (file.isActivity)
    return heading === 'status' && column.mentions.size > 0 ? 'other' : undefined;
  if (heading === 'ended') return heading;
  return column.holds(heading === 'status' ? isListStatus : saysSubscribed)
    ? 'mailStatus'
    : heading;
}

export function* consentQuestions(
  links: readonly Link[],
  options: ImportOptions,
): Iterable<Question> {
  for (const { column, consent, path } of links) {
    const values = consent?.doubts ?? [];
    if (values.length === 0) continue;

    const { name } = column;
    const answer = Answer.about(column, options.optOut);
    answer?.checkSpelling(column, values, 'optOut');
    yield {
      option: 'optOut',
      column: name,
      values,
      text: `"${name}" may say who must not be ${path === SMS_CONSENT ? 'texted' : 'mailed'}. Which of its values mean that: ${listOf(values)}?`,
      advice:
        `List them as in --opt-out "${name}=VALUE,VALUE", or pass --opt-out "${name}=*" for all ` +
        `of these, or --opt-out "${name}=" for none.`,
      answered: answer !== undefined,
    };
  }
}

/** For a record that is read alone, where nobody can be asked. It refuses one that is in doubt. */
export function optsOutUnasked(cells: ReadonlyMap<string, Json>): boolean {
  let doubt: Refusal | undefined;

  for (const [name, cell] of cells) {
    const heading = headingOf(name);
    const text = cellText(cell);
    if (!heading || text === '' || name.startsWith('profile.consent.')) continue;

    const verdict = verdictOn(text, heading);
    if (verdict === 'optsOut') return true;
    if (verdict === 'doubt' && !mayBeUnrelated(heading)) {
      const message = `${quote(text)} in "${name}" may be an opt-out. Send true or false as ${EMAIL_CONSENT}.`;
      doubt ??= badInput(name, message);
    }
  }
  if (doubt && !cells.has(EMAIL_CONSENT)) throw doubt;
  return false;
}

/** What a column does to consent, in words. */
export function meaningOf({ consent }: Link): string | undefined {
  if (!consent?.saysAnything) return undefined;

  if (consent.valuesThat('doubt').length > 0) return 'Some of its values are in doubt.';

  const empty = consent.of('') === 'optsOut' ? ['an empty cell'] : [];
  const values = consent.valuesThat('optsOut');
  const refusing = [...(values.length > 0 ? [listOf(values)] : []), ...empty].join(' and ');
  const agreeing = listOf(consent.valuesThat('agrees'));
  const optOut = refusing ? `Opts out: ${refusing}.` : 'Opts nobody out.';
  return agreeing ? `${optOut} Agrees: ${agreeing}.` : optOut;
}
