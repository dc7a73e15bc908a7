// The fields that a mail reads: which nobody has, and which would leave a gap.
import { distance } from 'fastest-levenshtein';
import { liquidIn } from '../../content/pieces.ts';
import { variablesIn } from '../../content/template.ts';
import type { MailCheck } from './check.ts';
import { at, type Passage } from './passages.ts';

/** What every mail sees beside the person's fields. */
const ALWAYS_THERE = [
  'baton',
  'cart',
  'now',
  'preferencesUrl',
  'unsubscribeUrl',
  'viewInBrowserUrl',
];
const OPENS_BRANCH = /^\{%-?\s*(if|unless|case)\b/;
const CLOSES_BRANCH = /^\{%-?\s*end(if|unless|case)\b/;

export interface Vocabulary {
  readonly fieldNames: readonly string[];
  /** What its origin adds, such as `event` or `data`. */
  readonly variables: readonly string[];
}

/** A field that is printed with nothing to stand in for it. */
export interface Gap {
  readonly field: string;
  readonly passage: Passage;
}

const withoutPrefix = (path: string) => path.replace(/^profile\./, '');

/** The paths that a passage reads from outside the mail. An earlier passage may assign the rest. */
function readsOf(passages: readonly Passage[]): [Passage, string[]][] {
  const global = new Set(variablesIn(passages.map(({ source }) => source).join('\n')));
  return passages.map((passage) => [
    passage,
    variablesIn(passage.source).filter((path) => global.has(path) && path !== 'profile'),
  ]);
}

function isKnown(path: string, names: readonly string[]): boolean {
  return names.some(
    (name) => name === path || path.startsWith(`${name}.`) || name.startsWith(`${path}.`),
  );
}

function likelyMeant(path: string, names: readonly string[]): string | undefined {
  const plain = (name: string) => name.toLowerCase().replace(/[_-]/g, '');
  const slipsMax = path.length >= 8 ? 2 : path.length >= 5 ? 1 : 0;
  // `address2` beside `address1` is another field, and no slip.
  const digitsOf = (name: string) => name.replace(/\D/g, '');
  return names
    .filter((name) => digitsOf(name) === digitsOf(path))
    .map((name) => ({ name, slips: distance(plain(name), plain(path)) }))
    .filter(({ slips }) => slips <= slipsMax)
    .sort((a, b) => a.slips - b.slips)[0]?.name;
}

/** A likely slip that would leave a gap is an error. Any other may be on its way, as on a new account. */
export function unknownFields(passages: readonly Passage[], vocabulary: Vocabulary): MailCheck[] {
  const names = [...vocabulary.fieldNames, ...vocabulary.variables, ...ALWAYS_THERE];

  return readsOf(passages).flatMap(([passage, paths]) =>
    paths
      .filter((path) => !isKnown(withoutPrefix(path), names))
      .map((path) => {
        const leavesGap = printedBare(passage.source).includes(path);
        return at(passage, unknownField(withoutPrefix(path), names, leavesGap));
      }),
  );
}

function unknownField(path: string, names: readonly string[], leavesGap: boolean): MailCheck {
  const [root] = path.split('.');
  if (root === 'event' || root === 'data') {
    const source = root === 'event' ? "a journey's trigger" : "a transactional call's data";
    const message = `"${root}" is ${source}, and is always empty in this mail.`;
    return { code: 'UNKNOWN_FIELD', severity: 'WARNING', message };
  }

  const meant = likelyMeant(path, names);
  const message = `Nobody has the field "${path}".`;
  if (!meant) return { code: 'UNKNOWN_FIELD', severity: 'WARNING', message };
  const severity = leavesGap ? 'ERROR' : 'WARNING';
  return { code: 'MISSPELT_FIELD', severity, message: `${message} Did you mean "${meant}"?` };
}

export function gapsIn(passages: readonly Passage[], { fieldNames, variables }: Vocabulary): Gap[] {
  return readsOf(passages).flatMap(([passage, paths]) =>
    [
      ...printedBare(passage.source).filter((path) => paths.includes(path)),
      ...cartListedIn(passage),
    ]
      .map(withoutPrefix)
      .filter((field) => fieldNames.includes(field) && !isKnown(field, variables))
      .map((field) => ({ field, passage })),
  );
}

export const CART_FIELD = 'cartItems';

function cartListedIn({ block }: Passage): string[] {
  return block?.type === 'lines' && block.source === 'cart' ? [CART_FIELD] : [];
}

/** With no `default`, and in no branch that asks about it. */
function printedBare(source: string): string[] {
  const conditions: string[] = [];
  const bare = new Set<string>();

  for (const { text, kind } of liquidIn(source)) {
    if (OPENS_BRANCH.test(text)) conditions.push(text);
    else if (/^\{%-?\s*elsif\b/.test(text)) conditions.push(`${conditions.pop()} ${text}`);
    else if (CLOSES_BRANCH.test(text)) conditions.pop();

    const path = kind === 'output' && /^\{\{-?\s*([\w.-]*\w)/.exec(text)?.[1];
    if (!path || /\|\s*default\b/.test(text)) continue;
    if (!conditions.some((condition) => condition.includes(withoutPrefix(path)))) bare.add(path);
  }
  return [...bare];
}
