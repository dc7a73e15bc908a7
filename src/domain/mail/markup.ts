// Small pieces of MJML. Whatever is passed as text is Liquid, whose words are escaped here.
import { escapeHtml } from '../content/escape.ts';
import { literal, mapWords } from '../content/pieces.ts';
import type { Brand } from './brand.ts';
import type { Palette } from './palette.ts';

/** What blocks are drawn with. */
export interface Look {
  readonly brand: Brand;
  readonly palette: Palette;
  /** For an editor: empty blocks show a placeholder, and each can be found by its class. */
  readonly isEditing: boolean;
}

type Attributes = Readonly<Record<string, string | number | false | undefined>>;

/** Values must be escaped already. */
export function element(name: string, attributes: Attributes, content = ''): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined || value === false ? [] : ` ${key}="${value}"`,
  );
  return `<${name}${written.join('')}>${content}</${name}>`;
}

export function inHtml(template: string): string {
  return mapWords(template.trim(), escapeHtml);
}

export function withLineBreaks(template: string): string {
  return mapWords(inHtml(template), (words) => words.replace(/\r?\n/g, '<br>'));
}

/** A setting's text, which is no template. */
export function fixedText(text: string): string {
  return literal(escapeHtml(text));
}

/** Liquid between MJML's elements, where anything else would be dropped. */
export function raw(liquid: string): string {
  return element('mj-raw', {}, liquid);
}

export function onlyIf(condition: string, mjml: string): string {
  return condition && mjml ? raw(`{% if ${condition} %}`) + mjml + raw('{% endif %}') : mjml;
}

export function classNames(...names: (string | false | undefined)[]): string | undefined {
  return names.filter(Boolean).join(' ') || undefined;
}

/** A row of the mail's card. */
export function cardSection(columns: string, className?: string): string {
  return element('mj-section', { 'css-class': classNames('card', className) }, columns);
}

export function column(content: string): string {
  return element('mj-column', {}, content);
}
