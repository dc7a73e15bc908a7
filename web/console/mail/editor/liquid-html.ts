// Rich text is HTML with Liquid in it. An HTML parser would escape or split the Liquid, so in the
// editor each piece of it is a chip, and on the way out it is again exactly as it was written.
import { fieldLabel } from '../../format/field-names.ts';
import { withoutEntities } from '../block-words.ts';

const QUOTED = String.raw`'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"`;
/** One `{{ value }}` or `{% tag %}`. */
export const LIQUID = String.raw`\{\{(?:${QUOTED}|[^'"])*?\}\}|\{%[^]*?%\}`;

const PIECES = new RegExp(LIQUID, 'g');
const TAG_OR_PIECE = new RegExp(`(<[a-z](?:${LIQUID}|[^>{]|\\{(?![{%]))*>)|${LIQUID}`, 'gi');
const CHIP_OR_PIECE = /<span data-liquid="([^"]*)"[^>]*>[^<]*<\/span>|\{\{[^<]*?\}\}|\{%[^<]*?%\}/g;

const escaped = (text: string) =>
  text
    .replaceAll('&', '&amp;')
    .replaceAll('"', '&quot;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');

export const chipHtml = (liquid: string) => `<span data-liquid="${escaped(liquid)}"></span>`;

export function toEditorHtml(html: string): string {
  return html.replace(TAG_OR_PIECE, (piece, tag?: string) =>
    tag ? tag.replace(PIECES, escaped) : chipHtml(piece),
  );
}

export function fromEditorHtml(html: string): string {
  const plain = html
    // A mail program would put a paragraph's margins around each item.
    .replace(/<li><p>((?:(?!<\/?p>).)*)<\/p>(?!<p>)/g, '<li>$1')
    .replace(CHIP_OR_PIECE, (piece, chip?: string) => withoutEntities(chip ?? piece));
  return plain === '<p></p>' ? '' : plain;
}

const KNOWN_TAG =
  /<\/?(p|br|strong|b|em|i|u|s|ul|ol|li)\s*\/?>|<a(\s+(href="[^"]*"|data-untracked(="[^"]*")?))+\s*>|<\/a>/gi;
const LIQUID_BETWEEN_TAGS = /(<\/(p|li|ul|ol)>|<[uo]l>)\s*\{%\}|\{%\}\s*<(p|li|ul|ol)>/i;

/** Whether the rich text editor can hold all of it. A program may have written any HTML. */
export function fitsRichText(html: string): boolean {
  const bare = html.replace(PIECES, (piece) => (piece.startsWith('{%') ? '{%}' : 'x'));
  return !/<[a-z!/]/i.test(bare.replace(KNOWN_TAG, '')) && !LIQUID_BETWEEN_TAGS.test(bare);
}

/** `{{ firstName | default: 'there' }}` is "First name or “there”". */
export function chipLabel(liquid: string): string {
  const inner = liquid.slice(2, -2).replace(/^-|-$/g, '').trim();
  const name = /^(?:(?:profile|event|data)\.)?([\w.]+)\s*(?:\||$)/.exec(inner)?.[1];
  if (!liquid.startsWith('{{') || !name) return inner;

  const fallback = new RegExp(String.raw`\|\s*default:\s*(${QUOTED})`).exec(inner)?.[1];
  return fieldLabel(name) + (fallback ? ` or “${fallback.slice(1, -1)}”` : '');
}

export const withChipLabels = (text: string) =>
  text.replace(PIECES, (liquid) => `[${chipLabel(liquid).replace(/ or “.*”$/, '')}]`);
