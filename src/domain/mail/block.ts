// The blocks that a mail is made of. Texts and links are Liquid, and may be empty in a draft.
import { z } from 'zod';
import { RECOMMENDATIONS_MAX, STRATEGIES } from '../recommendation/wanted.ts';

export const BLOCKS_MAX = 100;

export const ALIGNMENTS = ['left', 'center', 'right'] as const;
export const LINE_SOURCES = ['order', 'cart', 'data'] as const;

const text = z.string().default('');
const align = (usual: (typeof ALIGNMENTS)[number]) => z.enum(ALIGNMENTS).default(usual);
/** Its link goes out as written, with no redirect and no UTM tags. */
const untracked = z.boolean().default(false);

function block<Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) {
  return z.strictObject({
    type: z.literal(type),
    /** Lets an editor find the block in a preview, and a check point at it. */
    id: z
      .string()
      .regex(/^[\w-]{1,40}$/, 'An id is up to 40 letters, digits, dashes or underscores.')
      .optional(),
    /** Only its members see the block. */
    audience: z.string().nullish(),
    ...shape,
  });
}

/** These fit in a column. */
const NARROW_BLOCKS = [
  block('heading', { text, level: z.literal([1, 2, 3]).default(1), align: align('left') }),
  /** Rich text. A link with `data-untracked` goes out as written. */
  block('text', { html: text, align: align('left') }),
  block('picture', {
    /** A web address, or the path of an uploaded picture. */
    image: text,
    alt: text,
    url: text,
    untracked,
    widthPercent: z.int().min(10).max(100).default(100),
    align: align('center'),
  }),
  block('button', { label: text, url: text, untracked, align: align('center') }),
  block('divider', {}),
  block('spacer', { height: z.int().min(4).max(200).default(24) }),
  block('social', {
    links: z
      .array(z.strictObject({ label: text, url: text }))
      .max(10)
      .default([]),
    align: align('center'),
  }),
  block('html', { html: text }),
  block('coupon', {
    pool: z
      .string()
      .regex(/^[\w-]*$/, "This must be a pool's slug.")
      .default(''),
    caption: text,
  }),
] as const;

const narrowBlock = z.discriminatedUnion('type', NARROW_BLOCKS);

const anyBlock = z.discriminatedUnion('type', [
  ...NARROW_BLOCKS,
  block('columns', { columns: z.array(z.array(narrowBlock).max(BLOCKS_MAX)).min(2).max(3) }),
  /** The brand's logo, or else its name. A mail with no layout starts with one. */
  block('logo', { align: align('center') }),
  /** The brand's name and address, and in marketing the links to unsubscribe and to view it. */
  block('footer', {
    text,
    unsubscribeLabel: z.string().default('Unsubscribe'),
    /** Shown once the account has topics. */
    preferencesLabel: z.string().default('Choose which emails you get'),
    viewLabel: z.string().default('View in browser'),
  }),
  /** The trigger's order, the cart, or the `items` of a call's data. */
  block('lines', {
    source: z.enum(LINE_SOURCES).default('order'),
    /** Empty leaves the total out. */
    totalLabel: z.string().default('Total'),
    /** With one, each line has a link to its product in place of its amount. */
    linkLabel: text,
  }),
  block('products', {
    strategy: z.enum(STRATEGIES).default('personal'),
    count: z.int().min(1).max(RECOMMENDATIONS_MAX).default(4),
    /** Shown only if there is something to recommend. */
    heading: text,
  }),
  block('snippet', { snippet: text }),
  /** Where a layout shows the mail's own blocks. */
  block('content', {}),
]);

export const blockList = z.array(anyBlock).max(BLOCKS_MAX);

export type Block = z.output<typeof anyBlock>;
export type NarrowBlock = z.output<typeof narrowBlock>;
export type BlockOf<Type extends Block['type']> = Extract<Block, { type: Type }>;
/** As it is sent and stored, where anything with a default may be left out. */
export type BlockInput = z.input<typeof anyBlock>;

/** Each block, and those in its columns. */
export function everyBlock(blocks: readonly Block[]): Block[] {
  return blocks.flatMap((each): Block[] =>
    each.type === 'columns' ? [each, ...each.columns.flat()] : [each],
  );
}
