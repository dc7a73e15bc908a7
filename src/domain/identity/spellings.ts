// `a@bücher.example` and `a@xn--bcher-kva.example` are one mailbox. Each spelling has a key of its
// own, which names streams, erasures and email hashes, so neither can simply be rewritten.
import { domainToASCII, domainToUnicode } from 'node:url';
import type { Activity } from '../activity/activity.ts';
import type { Identifier, KeyOf } from '../activity/identifiers.ts';
import { holderOf, type IdentityGraph } from './graph.ts';
import { addConsent, optOutsUnder } from './opt-outs.ts';

const INTERNATIONAL = /\P{ASCII}|(^|\.)xn--/u;
/** What the URL parser would take for the end of a host, or decode. */
const NOT_OF_A_DOMAIN = /[/\\?#%:]/;

/** Unicode first. An address whose domain is plain, or is no valid one, has only itself. */
function spellingsOf(email: string): string[] {
  const [mailbox, domain = ''] = email.split('@');
  if (!INTERNATIONAL.test(domain) || NOT_OF_A_DOMAIN.test(domain)) return [email];

  const ascii = domainToASCII(domain);
  if (ascii === '') return [email];
  return [...new Set([domainToUnicode(ascii), ascii])].map((each) => `${mailbox}@${each}`);
}

/** The spelling that every mail server takes. */
export function inPunycode(email: string): string {
  return spellingsOf(email).at(-1) ?? email;
}

/** The spelling under which Baton knows a mailbox, or knew it until an erasure. */
export function spellingInUse(graph: IdentityGraph, keyOf: KeyOf, email: string): string {
  const spellings = spellingsOf(email);
  if (spellings.every((each) => each === email)) return email;

  const candidates = [email, ...spellings];
  const linkOf = (each: string) => graph.link(keyOf('email', each));
  return (
    candidates.find((each) => linkOf(each)?.held) ??
    candidates.find((each) => linkOf(each)?.erasedAt !== undefined) ??
    (spellings.includes(email) ? email : (spellings[0] ?? email))
  );
}

export function respelled(graph: IdentityGraph, keyOf: KeyOf, activity: Activity): Activity {
  const sent = activity.identifiers.email;
  const email = sent && spellingInUse(graph, keyOf, sent);
  return email === sent
    ? activity
    : { ...activity, identifiers: { ...activity.identifiers, email } };
}

/** Two spellings get into the log from an earlier release, or by arriving together. */
export function otherSpellings(
  keyOf: KeyOf,
  { identifiers: { email } }: Activity,
  named: readonly Identifier[],
): Identifier[] {
  if (email === undefined || !named.some(({ kind }) => kind === 'email')) return [];
  const others = spellingsOf(email).filter((each) => each !== email);
  return others.map((value) => ({ kind: 'email', value, key: keyOf('email', value) }));
}

export function heldAmong(graph: IdentityGraph, spellings: readonly Identifier[]): Identifier[] {
  return spellings.filter(({ key }) => holderOf(graph, key));
}

/** An opt-out under one spelling holds for the others, even where their profiles cannot merge. */
export function shareOptOuts(graph: IdentityGraph, spellings: readonly Identifier[]): void {
  const keys = spellings.map(({ key }) => key).filter((key) => graph.link(key));
  for (const [from, record] of Object.entries(optOutsUnder(graph, keys))) {
    for (const key of keys.filter((each) => each !== from)) addConsent(graph, key, record);
  }
}
