// Patterns never become regular expressions, whose backtracking a user's stars could blow up.
import { type CharacterSet, GlobAutomaton, type Piece } from './glob-automaton.ts';

export type Matcher = (text: string) => boolean;

export const PATTERN_LENGTH_MAX = 1_000;

const GLOB_PIECE = /[*%]+|\[[^\]]+\]|./gsu;
const CLASS_RANGE = /(.)(?:-(.))?/gsu;

const pointOf = (character: string) => character.codePointAt(0) ?? 0;

function classOf(body: string): CharacterSet {
  const isNegated = body.length > 1 && /^[!^]/.test(body);
  const ranges = [...body.slice(isNegated ? 1 : 0).matchAll(CLASS_RANGE)].map(
    ([, first = '', last = first]) => [pointOf(first), pointOf(last)] as const,
  );
  return { ranges, isNegated };
}

function pieceOf(source: string): Piece {
  if (/^[*%]/.test(source)) return source.length > 1 ? 'starAcrossSlashes' : 'star';
  if (source === '?') return { ranges: [], isNegated: true };
  if (source.length > 1 && source.startsWith('[')) return classOf(source.slice(1, -1));
  return { ranges: [[pointOf(source), pointOf(source)]], isNegated: false };
}

/** The builder's pattern, whose only wildcard is `*`. Each part takes its leftmost place. */
export function likeMatcher(pattern: string): Matcher {
  const [head = '', ...middle] = pattern.split('*');
  const tail = middle.pop();
  if (tail === undefined) return (text) => text === head;

  return (text) => {
    if (!text.startsWith(head) || !text.endsWith(tail)) return false;

    let position = head.length;
    for (const part of middle) {
      const found = text.indexOf(part, position);
      if (found < 0) return false;
      position = found + part.length;
    }
    return position <= text.length - tail.length;
  };
}

/** FilterQL's pattern. */
export function globMatcher(pattern: string): Matcher {
  const like = likeOfGlob(pattern);
  if (like !== undefined) return likeMatcher(like);

  const automaton = new GlobAutomaton((pattern.match(GLOB_PIECE) ?? []).map(pieceOf));
  const walk: Matcher = (text) => automaton.matches(text);
  if (/[?[]/.test(pattern)) return walk;

  const withoutSlashes = likeMatcher(pattern.replace(/[*%]+/g, '*'));
  return (text) => withoutSlashes(text) && (!text.includes('/') || walk(text));
}

/** The FilterQL pattern that means the same as the builder's. */
export function globOfLike(pattern: string): string {
  return pattern.replace(/[%?[]/g, '[$&]').replace(/\*+/g, '**');
}

/** The builder's pattern that means the same as FilterQL's, if there is one. */
export function likeOfGlob(pattern: string): string | undefined {
  const like = pattern.replace(/\*+/g, '*').replace(/\[([%?[])\]/g, '$1');
  return globOfLike(like) === pattern ? like : undefined;
}
