// Tells a template's Liquid from its words, for work that must leave one of them alone.
import { LiquidError, Tokenizer, TypeGuards } from 'liquidjs';

export interface Piece {
  readonly text: string;
  readonly kind: 'words' | 'output' | 'tag';
}

/** Joined, they are the source. Liquid that is never closed counts as words. */
export function piecesOf(source: string): Piece[] {
  const pieces: Piece[] = [];
  let end = 0;
  for (const token of liquidTokensOf(source)) {
    const kind = TypeGuards.isOutputToken(token) ? 'output' : 'tag';
    pieces.push({ text: source.slice(end, token.begin), kind: 'words' });
    pieces.push({ text: token.getText(), kind });
    end = token.end;
  }
  return [...pieces, { text: source.slice(end), kind: 'words' }];
}

function liquidTokensOf(source: string) {
  try {
    return new Tokenizer(source).readTopLevelTokens().filter(TypeGuards.isDelimitedToken);
  } catch (error) {
    if (error instanceof LiquidError) return [];
    throw error;
  }
}

export function liquidIn(source: string): Piece[] {
  return piecesOf(source).filter(({ kind }) => kind !== 'words');
}

/** Changes the words, and leaves the Liquid as it is. */
export function mapWords(source: string, change: (words: string) => string): string {
  return piecesOf(source)
    .map(({ text, kind }) => (kind === 'words' ? change(text) : text))
    .join('');
}

const BRACE = '{{ "{" }}';

/** Keeps Liquid from reading someone's own words as a template. */
export function literal(text: string): string {
  return text.replace(/\{(?=[{%]|$)/g, BRACE);
}

/** Undoes `literal`. Nothing, for a template that differs from person to person. */
export function wordsOf(template: string): string | undefined {
  const isFixed = liquidIn(template).every(({ text }) => text === BRACE);
  return isFixed ? template.replaceAll(BRACE, '{') : undefined;
}

/** A word that passes through the parsers of HTML, CSS and URLs unchanged. */
export const MASK = /xliquid(\d+)x/;
const MASKS = new RegExp(MASK, 'g');

/** A template with a word in place of each piece of Liquid, for parsers that know none. */
export class Masked {
  readonly text: string;
  private readonly hidden: Piece[] = [];

  constructor(source: string) {
    const hide = (piece: Piece) => `xliquid${this.hidden.push(piece) - 1}x`;
    const hideLookalike = (text: string) => hide({ text, kind: 'words' });
    this.text = piecesOf(source)
      .map((piece) =>
        piece.kind === 'words' ? piece.text.replace(MASKS, hideLookalike) : hide(piece),
      )
      .join('');
  }

  restore(text: string): string {
    return text.replace(MASKS, (mask, index) => this.hidden[index]?.text ?? mask);
  }

  /** The Liquid that did not make it into something made from `text`. */
  missingFrom(made: string): Piece[] {
    const kept = new Set(Array.from(made.matchAll(MASKS), ([, index]) => Number(index)));
    return this.hidden.filter(({ kind }, index) => kind !== 'words' && !kept.has(index));
  }
}
