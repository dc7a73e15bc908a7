// What a mail's blocks are called, in the editor and in history.
import type { BlockInput } from '../../../src/domain/mail/block.ts';

export const BLOCK_NAMES: Readonly<Record<BlockInput['type'], string>> = {
  heading: 'Heading',
  text: 'Text',
  picture: 'Picture',
  button: 'Button',
  columns: 'Columns',
  divider: 'Divider',
  spacer: 'Spacer',
  social: 'Social links',
  products: 'Products',
  lines: 'Order lines',
  coupon: 'Coupon',
  logo: 'Logo',
  footer: 'Footer',
  snippet: 'Snippet',
  html: 'HTML',
  content: "The mail's content",
};

export const STRATEGY_NAMES = {
  personal: 'Picked for each person',
  bestsellers: 'Bestsellers',
  boughtTogether: 'Bought together',
};

export const SOURCE_NAMES = {
  order: "The trigger's order",
  cart: "The person's cart",
  data: "The items in the call's data",
};

const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  nbsp: ' ',
};

export const withoutEntities = (html: string) =>
  html.replace(/&(amp|lt|gt|quot|nbsp);/g, (_, name: string) => ENTITIES[name] ?? '');

const wordsOf = (html = '') =>
  withoutEntities(
    html.replace(/<\/(p|li)>|<br\s*\/?>/g, ' ').replace(/<\/?[a-z][^>]*>/gi, ''),
  ).trim();

/** What tells a block from others of its type. */
export function gistOf(block: BlockInput): string {
  switch (block.type) {
    case 'heading':
    case 'footer':
      return block.text ?? '';
    case 'text':
    case 'html':
      return wordsOf(block.html);
    case 'picture':
      return block.alt ?? '';
    case 'button':
      return block.label ?? '';
    case 'social':
      return block.links?.map(({ label }) => label).join(', ') ?? '';
    case 'coupon':
      return block.pool ?? '';
    case 'products':
      return STRATEGY_NAMES[block.strategy ?? 'personal'];
    case 'lines':
      return SOURCE_NAMES[block.source ?? 'order'];
    default:
      return '';
  }
}
