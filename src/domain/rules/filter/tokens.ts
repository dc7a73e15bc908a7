import { createToken, Lexer, type TokenType } from 'chevrotain';

const WORD = String.raw`[\p{L}\p{N}_]+(?:-\p{L}[\p{L}\p{N}_]*)*`;
const SEGMENT = `(?:${WORD}|\`(?:[^\`]|\`\`)+\`|'(?:[^']|'')+')`;
const SEGMENTS = new RegExp(SEGMENT, 'gu');
const PATH = new RegExp(String.raw`${SEGMENT}(?:\.${SEGMENT})*`, 'uy');
const PLAIN_PATH = /^[A-Za-z_]\w*(?:\.\w+)*$/;

// Chevrotain's own patterns cannot use Unicode classes.
function matchPath(text: string, offset: number): RegExpExecArray | null {
  PATH.lastIndex = offset;
  return PATH.exec(text);
}

export const Name = createToken({
  name: 'Name',
  label: 'a name',
  pattern: matchPath,
  line_breaks: true,
});

const KEYWORDS = new Map<string, TokenType>();

function keyword(word: string, categories: TokenType[] = []): TokenType {
  const pattern = new RegExp(word, 'i');
  const token = createToken({ name: word, label: word, pattern, longer_alt: Name, categories });
  KEYWORDS.set(word, token);
  return token;
}

function symbol(name: string, text: string, categories: TokenType[] = []): TokenType {
  return createToken({ name, label: `"${text}"`, pattern: text, categories });
}

function category(name: string, label: string): TokenType {
  return createToken({ name, label, pattern: Lexer.NA });
}

export const Conjunction = category('Conjunction', 'AND');
export const Disjunction = category('Disjunction', 'OR');
export const Membership = category('Membership', 'IN');
export const TextOperator = category('TextOperator', 'CONTAINS or LIKE');
export const Constant = category('Constant', 'a value');

// A keyword comes before any that it starts with.
export const Include = keyword('INCLUDE');
keyword('INTERSECTS', [Membership]);
keyword('IN', [Membership]);
keyword('CONTAINS', [TextOperator]);
keyword('LIKE', [TextOperator]);
keyword('TRUE', [Constant]);
keyword('FALSE', [Constant]);
keyword('NULL', [Constant]);
export const Filter = keyword('FILTER');
export const MatchAll = keyword('MATCH_ALL');
export const And = keyword('AND', [Conjunction]);
export const Or = keyword('OR', [Disjunction]);
export const Not = keyword('NOT');
export const Exists = keyword('EXISTS');
export const Between = keyword('BETWEEN');
export const From = keyword('FROM');
export const Limit = keyword('LIMIT');
export const With = keyword('WITH');
export const Alias = keyword('ALIAS');

/** A keyword only where text follows on its line, so that a field may be called `did`. */
export const Did = createToken({ name: 'Did', label: 'DID', pattern: /DID(?=[ \t]*")/i });

export const Text = createToken({
  name: 'Text',
  label: 'text in double quotes',
  pattern: /"(?:[^"\\]|\\[\s\S]|"")*"/,
  categories: [Constant],
});
export const Numeral = createToken({
  name: 'Numeral',
  label: 'a number',
  pattern: /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/,
  longer_alt: Name,
  categories: [Constant],
});
export const Comparator = createToken({ name: 'Comparator', pattern: /==|!=|<>|<=|>=|<|>/ });
export const Equals = symbol('Equals', '=', [Comparator]);
export const Star = symbol('Star', '*');
export const Comma = symbol('Comma', ',');
export const Semicolon = symbol('Semicolon', ';');
export const Open = symbol('Open', '(');
export const Close = symbol('Close', ')');
export const OpenBracket = symbol('OpenBracket', '[');
export const CloseBracket = symbol('CloseBracket', ']');

export const TOKENS = [
  createToken({ name: 'Space', pattern: /\s+/, group: Lexer.SKIPPED }),
  createToken({ name: 'Comment', pattern: /(?:--|#|\/\/)[^\r\n]*/, group: Lexer.SKIPPED }),
  ...[Text, Numeral, Comparator, Equals, Star, Comma, Semicolon],
  ...[Open, Close, OpenBracket, CloseBracket],
  symbol('Ampersands', '&&', [Conjunction]),
  symbol('Bars', '||', [Disjunction]),
  ...KEYWORDS.values(),
  Did,
  Name,
  ...[Conjunction, Disjunction, Membership, TextOperator, Constant],
];

export const lexer = new Lexer(TOKENS, { positionTracking: 'onlyOffset', recoveryEnabled: false });

export function readText(image: string): string {
  return image.slice(1, -1).replace(/\\(["\\])|"(")/g, '$1$2');
}

export function writeText(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

export function readName(image: string): string {
  return image.replace(SEGMENTS, (segment) => {
    const quote = segment.charAt(0);
    const isQuoted = quote === '`' || quote === "'";
    return isQuoted ? segment.slice(1, -1).replaceAll(quote + quote, quote) : segment;
  });
}

export function writeName(name: string): string {
  const isPlain = PLAIN_PATH.test(name) && !KEYWORDS.has(name.toUpperCase());
  return isPlain ? name : `\`${name.replaceAll('`', '``')}\``;
}
