// What a cell says of mailing its row's person, under each kind of heading.
import { nameKey } from '../paths.ts';
import { readLooseBoolean } from '../values/boolean.ts';
import { isDate } from '../values/date.ts';
import { isErrorValue, meansNoValue } from '../values/text.ts';
import type { Heading } from './headings.ts';

export type Verdict = 'agrees' | 'optsOut' | 'silent' | 'doubt';

const oneOf = (words: string) => new RegExp(`^(?:${words.trim().split(/\s+/).join('|')})$`);

/** No tool mails someone with one of these. */
const NOT_MAILED = oneOf(`unsub(scribed?)? opt(ed)?out (not|non|never)subscribed? cleaned
  (hard)?bounced hardbounce complained complaint spam(complaint|report|my)? markedasspam junk
  (user|manually)?suppressed (black|block|deny)listed unreachable undeliverable invalidemail
  unconfirmed notconfirmed (un|not)activated (pending|awaiting)confirmation notoptedin noconsent
  do(no|n)t(allow|e?mail|contact|send) nonmarketing(contact)? transactional(only)?
  abgemeldet ausgetragen desabonnee? desinscrite? afgemeld uitgeschreven disiscritto avmeldt
  afmeldt avregistrerad dadodebaja descadastrado wypisany`);
/** An opt-out in one tool, and a matter of billing or of signing in in the next. */
const MAYBE_NOT_MAILED = oneOf(`inactive cancell?ed pending disabled deactivated removed deleted
  archived held (on|temporary)hold paused blocked banned suspended invalid bounce bouncing stopped
  rejected revoked withdrawn declined refused denied redacted excluded never none
  noe?mails? confirmationrequired former
  inaktiv gesperrt inactif inactivo baja cancellato нет 希望しない 否`);
const MAILED = oneOf(`active enabled subscribed subscriber confirmed opt(ed)?in valid verified
  deliverable allow(ed)? permitted explicit express implicit implied marketing(contact)?
  (single|double|confirmed)optin aktiv angemeldet actif abonnee? activo actief`);
const NOT_ABOUT_MAIL = oneOf(`lead prospect customer client member vip new trial(ing|ed)? free paid
  comped regular premium gift(ed)? churn(ed|ing) pastdue softbounced? cold`);
/** A list of the channels that someone agreed to, and a map of topics with one turned off. */
const LISTS_EMAIL = /^\[.*["']email["']/i;
const REFUSES_TOPIC = /^\{.*: ?false\b/i;
const MENTION =
  /\b(unsub(scribed?)?|opt(ed|s)?[ _-]?outs?|(remove|take)( \w+)? (from|off) (the |our )?(mailing|e-?mail|newsletter)|stop (sending )?(e-?mail(s|ing)|mailing|newsletters?)|(do[ _-]?not|don['’]?t|never)[ _-]?(e-?mail|mail|contact|send)|no[ _-](more )?(marketing|newsletters?|e-?mails)|(hard[ _-]?)?bounced|hard[ _-]?bounce|(black|block)listed|suppressed|complained|spam[ _-]?(complaint|report)s?|(not|non|never)[ _-]?subscribed|undeliverable|dnc|abgemeldet|d[ée]sabonn|d[ée]sinscrit)(?![a-df-z])/i;

/** Free text, such as a note or a tag, that may ask for no mail. */
export function mentionsOptOut(text: string): boolean {
  return MENTION.test(text) && !/^\S*[@/]\S*$/.test(text);
}

/** A column that holds one of these is the status of a mailing list. */
export function isListStatus(text: string): boolean {
  const key = nameKey(text);
  return NOT_MAILED.test(key) || MAILED.test(key);
}

/** Such a value makes its column a list's status, whatever its name. */
export function saysSubscribed(text: string): boolean {
  return /^(subscribed|opt(ed)?in)$/.test(nameKey(text));
}

export function verdictOn(text: string, heading: Heading): Verdict {
  const key = nameKey(text);
  if (heading === 'other') return mentionsOptOut(text) ? 'doubt' : 'silent';
  if (heading === 'ended') {
    return readLooseBoolean(text) || isDate(text) || mentionsOptOut(text) ? 'doubt' : 'silent';
  }
  if (NOT_MAILED.test(key)) return heading.startsWith('maybe') ? 'doubt' : 'optsOut';

  const isRefusal = heading === 'optOut' || heading === 'optOutReason' || heading === 'maybeOptOut';
  if (isErrorValue(text) || text === '[]' || text === '{}') return 'silent';
  // As a permission, "none" is more than a gap.
  if (meansNoValue(text) && (isRefusal || key !== 'none')) return 'silent';
  return isRefusal ? underRefusal(text, heading) : underAgreement(text, heading);
}

function underRefusal(text: string, heading: Heading): Verdict {
  const said = readLooseBoolean(text);
  if (said === false || MAILED.test(nameKey(text))) return 'silent';
  if (heading === 'maybeOptOut') return 'doubt';

  const isRecord = isDate(text) || /^\[?\{/.test(text);
  return said || isRecord || heading === 'optOutReason' ? 'optsOut' : 'doubt';
}

function underAgreement(text: string, heading: Heading): Verdict {
  const key = nameKey(text);
  const said = readLooseBoolean(text);
  if (heading === 'consent' && said !== undefined) return said ? 'agrees' : 'optsOut';
  if (MAILED.test(key) || NOT_ABOUT_MAIL.test(key) || LISTS_EMAIL.test(text)) return 'silent';
  if ((said || isDate(text)) && heading !== 'mailStatus') return 'silent';
  if (heading !== 'status') return 'doubt';

  const isCode = said === false || /^-?\d$/.test(text) || REFUSES_TOPIC.test(text);
  return isCode || MAYBE_NOT_MAILED.test(key) || mentionsOptOut(text) ? 'doubt' : 'silent';
}
