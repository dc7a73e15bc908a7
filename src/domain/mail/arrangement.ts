// A mail's blocks in the order in which they show, with its layout and snippets in place.
import type { Catalog } from '../catalog/catalog.ts';
import { limitExceeded } from '../common/refusal.ts';
import type { Vehicle } from '../experience/vehicle.ts';
import { BLOCKS_MAX, type Block, blockList } from './block.ts';
import { blocksOf, layoutIdOf } from './body.ts';

export interface Placed {
  readonly block: Block;
  /** The id of the mail's own block that it is, or comes from. */
  readonly id?: string;
  /** The name of the layout or snippet that it comes from. */
  readonly part?: string;
  /** It shows only to whoever is in all of these. */
  readonly audienceIds: readonly string[];
}

const ARRANGED_MAX = 2 * BLOCKS_MAX;
const STANDARD_LAYOUT = blockList.parse([{ type: 'logo' }, { type: 'content' }]);
const STANDARD_FOOTER = blockList.parse([{ type: 'footer' }]);

/** Each mail gets a footer that everyone sees, since the law asks for the sender's address. */
export function arrangementOf(
  { mailParts }: Pick<Catalog, 'mailParts'>,
  vehicle: Vehicle,
): Placed[] {
  const withSnippet = (placed: Placed): Placed[] => {
    const snippet = placed.block.type === 'snippet' && mailParts.get(placed.block.snippet);
    if (!snippet) return [placed];
    return snippet.blocks.map((block) => place(block, { ...placed, part: snippet.name }));
  };

  const own = (blocksOf(vehicle) ?? []).map((block) => place(block, { id: block.id }));
  const layout = mailParts.get(layoutIdOf(vehicle) ?? '');
  const hasOwnLogo = own.some(({ block }) => block.type === 'logo');
  const standard = STANDARD_LAYOUT.filter(({ type }) => type !== 'logo' || !hasOwnLogo);
  const all = (layout?.blocks ?? standard)
    .flatMap((block) => (block.type === 'content' ? own : place(block, { part: layout?.name })))
    .flatMap(withSnippet);

  const hasFooter = all.some(
    ({ block, audienceIds }) => block.type === 'footer' && audienceIds.length === 0,
  );
  return hasFooter ? all : [...all, ...STANDARD_FOOTER.map((block) => place(block, {}))];
}

/** Snippets multiply, and a mail is compiled while requests wait. */
export function checkArrangementFits(catalog: Pick<Catalog, 'mailParts'>, vehicle: Vehicle): void {
  if (everyPlaced(arrangementOf(catalog, vehicle)).length <= ARRANGED_MAX) return;
  const message = `With its layout and snippets, a mail has at most ${ARRANGED_MAX} blocks.`;
  throw limitExceeded('blocks', message, 'detail.blocks');
}

function place(block: Block, { id, part, audienceIds = [] }: Partial<Placed>): Placed {
  return {
    block,
    id,
    part,
    audienceIds: [...audienceIds, ...(block.audience ? [block.audience] : [])],
  };
}

/** A block in one of `parent`'s columns. */
export function placeWithin(parent: Placed, block: Block): Placed {
  return place(block, { ...parent, id: parent.part ? parent.id : (block.id ?? parent.id) });
}

/** Each block, and those in its columns. */
export function everyPlaced(arrangement: readonly Placed[]): Placed[] {
  return arrangement.flatMap((placed) => {
    const inner = placed.block.type === 'columns' ? placed.block.columns.flat() : [];
    return [placed, ...inner.map((block) => placeWithin(placed, block))];
  });
}
