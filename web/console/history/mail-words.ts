// A mail's blocks and the brand, as history tells them.
import type { BlockInput } from '../../../src/domain/mail/block.ts';
import { formatValue } from '../format/values.ts';
import { humanize } from '../format/words.ts';
import { BLOCK_NAMES, gistOf } from '../mail/block-words.ts';

export const MAIL_FIELD_NAMES: Readonly<Record<string, string>> = {
  preheader: 'Preview text',
  utm: 'UTM tags',
  mjml: 'MJML',
  'brand.name': "Brand's name",
  'brand.url': "Brand's website",
  'brand.logo': 'Logo',
  'brand.color': 'Colour of buttons and links',
  'brand.textColor': 'Colour of text',
  'brand.backgroundColor': 'Colour of the background',
  'brand.font': 'Font',
  'brand.postalAddress': 'Postal address',
};

export const isBlocks = (path: string) => /(^|\.)blocks$/.test(path);

/** Told in the line's own words, or of no interest. */
const TOLD = /^(type|id|text|html|alt|label|pool|strategy|source|columns|snippet)$/;

function settingsOf(block: BlockInput, nameOf: (id: string) => string): string[] {
  return Object.entries(block)
    .filter(([key, value]) => value && value !== 'left' && !TOLD.test(key))
    .map(
      ([key, value]) =>
        `${humanize(key).toLowerCase()} ${formatValue(value, nameOf).replaceAll('\n', '; ')}`,
    );
}

/** A line for each block, with those in its columns set in under it. */
export function blockLines(
  blocks: readonly BlockInput[],
  nameOf: (id: string) => string,
): string[] {
  return blocks.flatMap((block) => {
    const words = block.type === 'html' ? block.html : gistOf(block);
    const gist = block.type === 'snippet' ? nameOf(block.snippet ?? '') : words;
    const links = block.type === 'text' ? (block.html?.match(/(?<=href=")[^"]+/g) ?? []) : [];
    const settings = [...links.map((link) => `link ${link}`), ...settingsOf(block, nameOf)].join(
      ', ',
    );
    const line = `${BLOCK_NAMES[block.type]}${gist ? `: ${gist}` : ''}${settings && ` (${settings})`}`;

    const columns = block.type === 'columns' ? block.columns : [];
    const inner = columns.flatMap((column, index) =>
      blockLines(column, nameOf).map((each) => `– Column ${index + 1}, ${each}`),
    );
    return [line, ...inner];
  });
}
