// The text part of a mail that has none of its own. Reading each person's HTML costs more than all
// the rest of a mail, so where it is safe the HTML's template is turned into one for text, once.
import { replaceLinks } from '../../domain/content/html-links.ts';
import { liquidIn, Masked } from '../../domain/content/pieces.ts';
import type { BodyKind } from '../../domain/mail/body.ts';
import { textFrom } from '../../providers/mail-text.ts';

/** Stands for a link, which is later taken from the finished HTML. */
const LINK = '\uFFFC';
const LINKS = /( \[)?\uFFFC\]?/g;
/** Liquid whose result means one thing in HTML and another in text. */
const WRITES_HTML = /\b(raw|escape|escape_once|capture|echo|cycle|liquid)\b/;

/** Nothing, if the text can only be told from each person's HTML. */
export function textTemplateOf(html: string, kind: BodyKind): string | null {
  // Tags that someone wrote by hand may open in one element and close in another.
  if (kind !== 'blocks' && liquidIn(html).some((piece) => piece.kind === 'tag')) return null;
  if (liquidIn(html).some(({ text }) => WRITES_HTML.test(text))) return null;

  const whole = new Masked(html);
  const body = replaceLinks(whole.text.replace(/<head[\s>].*<\/head>/is, ''), ({ tag }) =>
    tag === 'a' ? LINK : undefined,
  );
  const masked = new Masked(whole.restore(body));
  const text = textFrom(masked.text);

  // What the HTML spelled with entities must not become Liquid.
  const gainsLiquid = /\{([{%]|xliquid)/.test(text);
  const losesTag = masked.missingFrom(text).some((piece) => piece.kind === 'tag');
  return gainsLiquid || losesTag ? null : masked.restore(text);
}

/** `filled` is that template for one person, and `links` are those of their HTML, in order. */
export function textPartOf(filled: string, html: string, links: readonly string[]): string {
  if (filled.split(LINK).length !== links.length + 1) return textFrom(html);

  const remaining = [...links];
  // Tidied before the links go in, since tracked ones are most of its length.
  const tidy = filled
    .split('\n')
    .map((line) => line.trimEnd())
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
  return tidy.replace(LINKS, (_link, opening) => {
    const url = remaining.shift()?.replace(/^mailto:|^#.*/, '') ?? '';
    return url && opening ? ` [${url}]` : url;
  });
}
