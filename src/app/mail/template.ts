// Turns a mail's source into the templates that are filled for each person. It is done once.
import { LRUCache } from 'lru-cache';
import { memoized } from '../../domain/catalog/memo.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { replaceLinks } from '../../domain/content/html-links.ts';
import { liquidIn, Masked } from '../../domain/content/pieces.ts';
import { type BodyKind, bodyKindOf } from '../../domain/mail/body.ts';
import { inHtml } from '../../domain/mail/markup.ts';
import { isPicturePath } from '../../domain/mail/picture-path.ts';
import { textFrom } from '../../providers/mail-text.ts';
import { htmlFromMjml } from './mjml.ts';

/** Keeps an inbox from showing the start of the body after a short preheader. */
const PREHEADER_PADDING = '&#847;&zwnj;&nbsp;'.repeat(60);
const HIDDEN = 'display:none;max-height:0;overflow:hidden;mso-hide:all';
/** Liquid whose result means one thing in HTML and another in text. */
const WRITES_HTML = /\b(raw|escape|escape_once|capture|echo|cycle|liquid)\b/;

interface Body {
  readonly kind: BodyKind;
  readonly source: string;
  readonly preheader: string;
  readonly publicUrl: string;
}

/** By content, so that an edit of something else compiles nothing again. */
const BODIES = new LRUCache<string, Promise<JsonObject>>({
  maxSize: 4_000_000,
  sizeCalculation: (_body, key) => key.length,
});

const templatesOf = memoized((_source: JsonObject) => new Map<string, Promise<JsonObject>>());

/**
 * `source` with `html` in place of `mjml`. Where it has no text part, `derivedText` is one, unless
 * that can only be made from each person's HTML.
 */
export function mailTemplate(source: JsonObject, kind: BodyKind | undefined, publicUrl: string) {
  const known = templatesOf(source);
  const template = known.get(publicUrl) ?? makeTemplate(source, kind, publicUrl);
  known.set(publicUrl, template);
  return template;
}

async function makeTemplate(source: JsonObject, kind: BodyKind | undefined, publicUrl: string) {
  const { mjml: _mjml, utm: _utm, siteUrl: _siteUrl, ...rest } = source;
  const written = bodyKindOf(source);
  if (!kind || !written) return rest;

  const preheader = typeof source.preheader === 'string' ? source.preheader : '';
  const body = { kind, source: String(source[written]), preheader, publicUrl };
  const key = JSON.stringify(body);
  const compiled = BODIES.get(key) ?? compileBody(body);
  BODIES.set(key, compiled);

  const { derivedText, html = '' } = await compiled;
  return { ...rest, html, ...(!source.text && derivedText && { derivedText }) };
}

async function compileBody({ kind, source, preheader, publicUrl }: Body): Promise<JsonObject> {
  const masked = new Masked(source);
  const compiled = kind === 'html' ? masked.text : await htmlFromMjml(masked, `detail.${kind}`);
  const html = replaceLinks(compiled, ({ url }) =>
    isPicturePath(url) ? publicUrl + url : undefined,
  );
  return {
    html: withPreheader(masked.restore(html), preheader),
    derivedText: textTemplate(masked.restore(html), kind),
  };
}

/** Tags that someone wrote by hand may open in one element and close in another. */
function textTemplate(html: string, kind: BodyKind): string | null {
  const body = html.replace(/<head[\s>].*<\/head>/is, '');
  const hasOwnTags = kind !== 'blocks' && liquidIn(html).some((piece) => piece.kind === 'tag');
  if (hasOwnTags || liquidIn(body).some(({ text }) => WRITES_HTML.test(text))) return null;

  const masked = new Masked(body);
  const text = textFrom(masked.text);
  // What the HTML spelled with entities must not become Liquid.
  const isFaithful =
    !/\{[{%]|\{xliquid/.test(text) &&
    !masked.missingFrom(text).some((piece) => piece.kind === 'tag');
  return isFaithful ? masked.restore(text) : null;
}

function withPreheader(html: string, preheader: string): string {
  if (!preheader.trim()) return html;
  const hidden = `<div data-preheader style="${HIDDEN}">${inHtml(preheader)}${PREHEADER_PADDING}</div>`;
  const masked = new Masked(html);
  const start = /<body\b[^>]*>/i.exec(masked.text);
  const at = start ? start.index + start[0].length : 0;
  return masked.restore(masked.text.slice(0, at)) + hidden + masked.restore(masked.text.slice(at));
}
