// Turns a mail's source into the templates that are filled for each person. It is done once.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { memoized } from '../../domain/catalog/memo.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { replaceLinks } from '../../domain/content/html-links.ts';
import { Masked } from '../../domain/content/pieces.ts';
import { type BodyKind, bodyKindOf } from '../../domain/mail/body.ts';
import { inHtml } from '../../domain/mail/markup.ts';
import { isPicturePath } from '../../domain/mail/picture-path.ts';
import { htmlFromMjml } from './mjml.ts';
import { textTemplateOf } from './text-part.ts';

/** Keeps an inbox from showing the start of the body after a short preheader. */
const PREHEADER_PADDING = '&#847;&zwnj;&nbsp;'.repeat(60);
const HIDDEN = 'display:none;max-height:0;overflow:hidden;mso-hide:all';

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
  // A new brand has every mail compiled again, and requests must get in between.
  if (kind !== 'html') await nextTurn();
  const masked = new Masked(source);
  const compiled = kind === 'html' ? masked.text : await htmlFromMjml(masked, `detail.${kind}`);
  const html = masked.restore(
    replaceLinks(compiled, ({ url }) => (isPicturePath(url) ? publicUrl + url : undefined)),
  );
  return { html: withPreheader(html, preheader), derivedText: textTemplateOf(html, kind) };
}

function withPreheader(html: string, preheader: string): string {
  if (!preheader.trim()) return html;
  const hidden = `<div data-preheader style="${HIDDEN}">${inHtml(preheader)}${PREHEADER_PADDING}</div>`;
  const masked = new Masked(html);
  const start = /<body\b[^>]*>/i.exec(masked.text);
  const at = start ? start.index + start[0].length : 0;
  return masked.restore(masked.text.slice(0, at)) + hidden + masked.restore(masked.text.slice(at));
}
