// What is checked whenever a mail is saved, also as a draft.
import { z } from 'zod';
import type { Catalog } from '../catalog/catalog.ts';
import { get } from '../catalog/lookup.ts';
import type { JsonObject } from '../common/json.ts';
import { badInput, limitExceeded } from '../common/refusal.ts';
import { isWebUrl } from '../content/escape.ts';
import { BLOCKS_MAX, type Block, blockList, everyBlock } from './block.ts';
import { BODY_KINDS, hasBody } from './body.ts';
import type { PartKind } from './part.ts';

const tag = z.string().trim().min(1).max(200).optional();
const ownTags = z.strictObject({ source: tag, medium: tag, campaign: tag, content: tag });

export const mailOptions = z.object({
  preheader: z.string().nullish(),
  mjml: z
    .string()
    .refine((mjml) => !/<\s*mj-include/i.test(mjml), 'MJML may include no file. Paste it in.')
    .nullish(),
  layout: z.string().nullish(),
  utm: z
    .union([z.boolean(), ownTags], 'Give true, false, or a source, medium, campaign or content.')
    .nullish(),
  /** Where the logo leads, and links that come out as a bare path. The brand's, unless given. */
  siteUrl: z.string().refine(isWebUrl, 'This must be an http or https URL.').nullish(),
});

/** The detail to store, with ids in place of slugs. */
export function validMailDetail(catalog: Catalog, detail: JsonObject): JsonObject {
  const { layout } = parsed(mailOptions, detail, []);
  const [kind, other] = BODY_KINDS.filter((each) => hasBody(detail, each));
  if (other) throw badInput(other, `A mail has "${kind}" or "${other}", and not both.`);
  if (kind !== 'blocks') {
    if (layout) throw badInput('layout', 'Only a mail of blocks has a layout.');
    return detail;
  }

  return {
    ...detail,
    blocks: validBlocks(catalog, detail.blocks, 'MAIL') as JsonObject[],
    ...(layout && { layout: partIdOf(catalog, 'LAYOUT', layout, 'layout') }),
  };
}

export function validBlocks(catalog: Catalog, input: unknown, owner: PartKind | 'MAIL'): Block[] {
  const blocks = parsed(blockList, input, ['blocks']);
  const all = everyBlock(blocks);
  if (all.length > BLOCKS_MAX) {
    throw limitExceeded('blocks', `"blocks" can hold at most ${BLOCKS_MAX} blocks.`, 'blocks');
  }

  const slots = all.filter(({ type }) => type === 'content');
  if (owner === 'LAYOUT' && (slots.length !== 1 || slots[0]?.audience)) {
    throw badInput('blocks', 'A layout needs exactly one "content" block, shown to everyone.');
  }
  if (owner !== 'LAYOUT' && slots.length > 0) {
    throw badInput('blocks', 'Only a layout has a "content" block.');
  }
  if (owner === 'SNIPPET' && all.some(({ type }) => type === 'snippet')) {
    throw badInput('blocks', 'A snippet cannot hold another snippet.');
  }

  for (const block of all) {
    if (block.audience) block.audience = get(catalog, 'audiences', block.audience, 'blocks').id;
    if (block.type === 'snippet' && block.snippet) {
      block.snippet = partIdOf(catalog, 'SNIPPET', block.snippet, 'blocks');
    }
  }
  return blocks;
}

function partIdOf(catalog: Catalog, kind: PartKind, idOrSlug: string, field: string): string {
  const part = get(catalog, 'mailParts', idOrSlug, field);
  if (part.kind === kind) return part.id;
  throw badInput(field, `"${part.name}" is not a ${kind.toLowerCase()}.`);
}

function parsed<T>(schema: z.ZodType<T>, input: unknown, root: readonly string[]): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;

  const [issue] = result.error.issues;
  const field = [...root, ...(issue?.path ?? [])].join('.');
  throw badInput(field, `${field}: ${issue?.message}`);
}
