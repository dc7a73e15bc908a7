// What a column's name says of consent. A name is understood only if every part of it is.
import { wordsOf } from '../column-names.ts';
import { nameKey } from '../paths.ts';

/**
 * Under `consent` a no opts out, under `optOut` a yes, and under `optOutReason` any text.
 * The `maybe` kinds speak of consent in words that we cannot be sure of. A `status` may be about
 * something else, and so may a yes or a date under `ended`. The name of an `other` says nothing.
 */
export type Heading =
  | 'consent'
  | 'optOut'
  | 'optOutReason'
  | 'maybeConsent'
  | 'maybeOptOut'
  | 'mailStatus'
  | 'status'
  | 'ended'
  | 'other';

const anyOf = (words: string) => `(?:${words.trim().split(/\s+/).join('|')})`;

const REFUSAL =
  anyOf(`unsub(?:scri(?:be[ds]?|ptions?))? (?:confirmed)?opt(?:ed)?out suppress(?:ed|ions?)?
  (?:black|block|deny)list(?:ed)? do(?:no|n)t(?:allow)?(?:bulk)?(?:e?mail|contact|send|market|solicit)
  no(?:bulk)?(?:e?mail|marketing|newsletter) e?mails?(?:disabled|blocked) hardbounced? bounced
  spam(?:complaint|report)? complained undeliverab(?:le|ility) quarantined invalidemail emailinvalid
  abgemeldet abmeldung werbesperre desabonne(?:ment)? desinscri(?:t|ption) afgemeld uitgeschreven
  disiscritto avmeldt afmeldt avregistrerad dadodebaja descadastrado wypisany
  kein(?:e|en)?(?:werbung|e?mails?|newsletter) nepascontacter nocontactar отписа(?:н|лся) 配信停止 退订`);
const HINT_OF_REFUSAL =
  anyOf(`bounce complaint$ ^(?:is)?blocked ^dn[cem](?:status|flag|reason)?$ ^exclude badaddress
  stoplist gesperrt widerspruch robinson ^baja$ ^(?:email)?onhold$ ^abuse ^(?:is)?deceased
  ^stop(?:status|time|date)$`);
const AGREEMENT = anyOf(`consent(?:ed|s)? (?<!un)subscribed? opt(?:ed)?in(?!g) permissions?
  e?mailable sendable contactable marketable einwilligung zustimmung consentement consentimiento consenso
  toestemming samtykke samtycke zgoda abonniert abonne`);
const MAILING = anyOf('newsletters? marketing mailings?(?:list)? nieuwsbrief nyhetsbrev werbung');
const MAY_MAIL = `${anyOf('accepts? allows? can may ok(?:ay)?(?:to)? receives? wants? send')}(?:bulk)?(?:e?mail|contact)|e?mails?${anyOf('ok allowed enabled')}`;
const OFFERS =
  anyOf(`^promo(?:tion(?:s|al)?)?(?:e?mails?)?$ offers$ ^e?mail(?:s|me|list|notifications?|updates)$
  keepme(?:updated|informed|posted)
  (?:communications?|contact|subscription)pref ^(?:accept|allow|receive|want).*mails?$
  рассылк ${nameKey('メルマガ')}`);
const REACHABLE = '^(?:is|email)?deliverable$|^(?:is)?(?:emailvalid|validemail)';
const FILLER = anyOf(`is has have was to of from for all any global(?:ly)? portal bulk e?mails? s
  address marketing newsletters? promotional communications? accepts? allow(?:s|ed)? receives?
  wants? given buyer customer contact subscriber user profile properties subscriptions?
  hs flag status state yn at on date time timestamp utc marked as am le op`);
const REASON = /reason|type$|category$|mode$/;

const plainly = (core: string) => new RegExp(`^${FILLER}*(?:${core})${FILLER}*$`);
const PLAIN_REFUSAL = plainly(REFUSAL);
const PLAIN_AGREEMENT = plainly(`${AGREEMENT}|${MAILING}|${MAY_MAIL}`);
const SOME_REFUSAL = new RegExp(`${REFUSAL}|${HINT_OF_REFUSAL}`);
const SOME_AGREEMENT = new RegExp(`${AGREEMENT}|^(?:gdpr|dsgvo|rgpd|casl)$`);
const SOME_MAILING = new RegExp(
  `${MAILING}|${MAY_MAIL}|subscriber|e?mail(?:sub|pref)|^(?:is|email)?confirmed(?:email)?$|gdpr|erlaub|${OFFERS}|${REACHABLE}`,
);
const MAIL_STATUS =
  /^(e?mail|subscriber|marketing|newsletter|permission|deliverability)+(contact|subscription|address|delivery)?(status|state|type(?<=subscribertype))$|deliverability$/;
const STATUS =
  /^(subscription|member|contact|list|profile)?(status|state|statut|estado|stato)$|^(subscriptions?|e?maillists|contacttype)$/;
const OF_RECORD = '(?:is|(?:account|contact|customer|member|user|email)(?:is)?)?';
/** Some tools mail only the contacts that are active, and keep the deleted ones in their exports. */
const IN_USE = new RegExp(`^${OF_RECORD}${anyOf('active enabled activated aktiv actif activo')}$`);
const ENDED = new RegExp(
  `^${OF_RECORD}${anyOf(`deleted archived removed inactive disabled deactivated suspended banned
  erased anonymi[sz]ed inaktiv geloscht supprime`)}(?:at|on|date|time)?(?:utc)?$`,
);
const OTHER_CHANNEL =
  /\b(sms|mms|texts?|whatsapp|phone|mobile|calls?|fax|post|postal|push|ads|web|cookies?|track(ing)?|analytics|terms|tos|soft)\b/;
/** Such as where consent was given, or the link that withdraws it. */
const DETAIL = /\b(url|link|token|rate|ip|id|source|method|form|version|campaign|page)\b/;
/** As in `Marketing emails opened`. */
const TALLY = /\b(opened|opens|clicked|clicks|delivered|replied|sent|count)\b/;
const NEGATION = /\b(not|non|never|no|without|revoked|withdrawn|denied|refused|declined)\b/;
/** In the name of a file of orders, these are about the orders. */
const SET_ASIDE =
  /\b(junk|unconfirmed|cancell?ed|deleted|archived|blocked|inactive|exclu(ded|sions?)|undeliverable)\b/;
const NAME_LENGTH_MAX = 120;

/** Nothing for a column about another channel, whose opt-outs are not those of email. */
export function headingOf(name: string): Heading | undefined {
  const words = wordsOf(name);
  if (OTHER_CHANNEL.test(words) && !/\be ?mail/.test(words)) return undefined;

  // The patterns would take long over a paragraph.
  const key = nameKey(name).slice(0, NAME_LENGTH_MAX);
  if (DETAIL.test(words))
    return SOME_REFUSAL.test(key) && !/\brate\b/.test(words) ? 'ended' : 'other';
  if (MAIL_STATUS.test(key)) return 'mailStatus';
  if (PLAIN_REFUSAL.test(key)) return 'optOut';
  if (PLAIN_REFUSAL.test(key.replace(REASON, ''))) return 'optOutReason';
  if (PLAIN_AGREEMENT.test(key)) return 'consent';

  const isNegated = NEGATION.test(words);
  if (SOME_REFUSAL.test(key))
    return isNegated && !/\bdo not\b/.test(words) ? 'mailStatus' : 'maybeOptOut';
  if (SOME_AGREEMENT.test(key)) return isNegated ? 'mailStatus' : 'maybeConsent';
  if (ENDED.test(key)) return 'ended';
  if (STATUS.test(key) || IN_USE.test(key)) return 'status';
  return SOME_MAILING.test(key) && !TALLY.test(words) ? 'status' : 'other';
}

/** Under the others, a value in doubt is more likely about mail than not. */
export function mayBeUnrelated(heading: Heading): boolean {
  return heading === 'status' || heading === 'ended' || heading === 'other';
}

/** For a column that is known to hold consent: whether its yes is a refusal. */
export function speaksOfRefusal(name: string): boolean {
  return SOME_REFUSAL.test(nameKey(name));
}

/** Many tools export their opt-outs as a file apart, with nothing but its name to say so. */
export function namesOptOuts(fileName: string, listsPeople: boolean): boolean {
  const words = wordsOf(fileName.replace(/^.*[\\/]/, ''));
  if (listsPeople && SET_ASIDE.test(words)) return true;
  return /\b(unsub|opt(ed)? ?out|suppress|(black|block|deny) ?list|bounce|cleaned|complain|spam|do not (e ?)?(mail|contact)|dnc\b|non ?subscribed|invalid e ?mails|abgemeldet|abmeldung)/.test(
    words,
  );
}
