// Patterns never become regular expressions, whose backtracking a user's stars could blow up.

type Piece =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'run'; readonly crossesSlash: boolean }
  | { readonly kind: 'character'; readonly accepts: (codePoint: number) => boolean };

export type Matcher = (text: string) => boolean;

export const PATTERN_LENGTH_MAX = 1_000;

const GLOB_PIECE = /[*%]+|\?|\[[^\]]+\]|[^*%?[]+|\[/gu;
const CLASS_RANGE = /(.)(?:-(.))?/gsu;

function classOf(body: string): Piece {
  const negated = body.length > 1 && /^[!^]/.test(body);
  const ranges = [...body.slice(negated ? 1 : 0).matchAll(CLASS_RANGE)].map(
    ([, first = '', last = first]) => ({
      first: first.codePointAt(0) ?? 0,
      last: last.codePointAt(0) ?? 0,
    }),
  );

  return {
    kind: 'character',
    accepts: (point) =>
      ranges.some(({ first, last }) => point >= first && point <= last) !== negated,
  };
}

function pieceOf(source: string): Piece {
  if (/^[*%]/.test(source)) return { kind: 'run', crossesSlash: source.length > 1 };
  if (source === '?') return { kind: 'character', accepts: () => true };
  if (source.length > 1 && source.startsWith('[')) return classOf(source.slice(1, -1));
  return { kind: 'text', text: source };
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

/** Given the ascending positions where `piece` may start, those where it may end. */
function advance(piece: Piece, text: string, starts: readonly number[]): number[] {
  const ends: number[] = [];

  for (const start of starts) {
    if (piece.kind === 'text') {
      if (text.startsWith(piece.text, start)) ends.push(start + piece.text.length);
    } else if (piece.kind === 'character') {
      const point = text.codePointAt(start);
      if (point !== undefined && piece.accepts(point)) ends.push(start + widthAt(text, start));
    } else if (start > (ends.at(-1) ?? -1)) {
      const slash = piece.crossesSlash ? -1 : text.indexOf('/', start);
      const limit = slash < 0 ? text.length : slash;
      for (let end = start; end <= limit; end += widthAt(text, end)) ends.push(end);
    }
  }

  return ends;
}

function widthAt(text: string, position: number): number {
  return (text.codePointAt(position) ?? 0) > 0xffff ? 2 : 1;
}

/** FilterQL's pattern: one pass over the text for each piece. */
export function globMatcher(pattern: string): Matcher {
  const like = likeOfGlob(pattern);
  if (like !== undefined) return likeMatcher(like);

  const pieces = (pattern.match(GLOB_PIECE) ?? []).map(pieceOf);
  const walk: Matcher = (text) =>
    pieces.reduce((starts, piece) => advance(piece, text, starts), [0]).at(-1) === text.length;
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
