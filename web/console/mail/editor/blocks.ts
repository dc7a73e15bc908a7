// A mail's blocks as the editor holds them, and the edits that it makes.
import './zod-without-eval.ts';
import {
  BLOCKS_MAX,
  type Block,
  type BlockInput,
  blockList,
  everyBlock,
} from '../../../../src/domain/mail/block.ts';

export { BLOCKS_MAX } from '../../../../src/domain/mail/block.ts';

export type BlockType = Block['type'];

/** Between two blocks of the mail, or of a column. */
export interface Place {
  readonly index: number;
  readonly within?: { readonly id: string; readonly column: number };
}

const NO_COLUMNS = { columns: [[], []] };

export const idOf = (block: Block) => block.id ?? '';
export const newId = () => `b${crypto.getRandomValues(new Uint32Array(1))[0]?.toString(36)}`;

const blankInput = (type: BlockType) => ({ type, ...(type === 'columns' && NO_COLUMNS) });
const blankOf = (type: BlockType) => blockList.parse([blankInput(type)])[0] as Block;

export function fitsColumn(type: BlockType): boolean {
  return blockList.safeParse([{ type: 'columns', columns: [[blankInput(type)], []] }]).success;
}

function withColumns(block: Block, change: (column: Block[], index: number) => Block[]): Block {
  return block.type === 'columns'
    ? ({ ...block, columns: block.columns.map(change) } as Block)
    : block;
}

/** Fills in what the API lets a program leave out: the defaults, and an id of its own for each. */
export function readBlocks(stored: unknown): Block[] {
  const taken = new Set<string>();

  function read(input: BlockInput, position: string): Block {
    let id = input.id ?? `at-${position}`;
    for (let count = 1; taken.has(id); count++) id = `at-${position}_${count}`;
    taken.add(id);
    return withColumns({ ...blankOf(input.type), ...input, id } as Block, (column, across) =>
      column.map((each, down) => read(each, `${position}-${across}-${down}`)),
    );
  }
  return Array.isArray(stored) ? stored.map((each, index) => read(each, String(index))) : [];
}

export const newBlock = (type: BlockType, settings?: object) =>
  ({ ...blankOf(type), ...settings, id: newId() }) as Block;

export const copyOf = (block: Block): Block =>
  withColumns({ ...block, id: newId() }, (column) => column.map(copyOf));

export const findBlock = (blocks: readonly Block[], id: string | undefined) =>
  everyBlock(blocks).find((block) => block.id === id);

export interface BlockList {
  readonly blocks: readonly Block[];
  readonly within?: Place['within'];
}

export const columnsOf = (block: Block): BlockList[] =>
  block.type === 'columns'
    ? block.columns.map((blocks, column) => ({ blocks, within: { id: idOf(block), column } }))
    : [];

/** The mail's own list, and each column. */
export const listsOf = (blocks: readonly Block[]): BlockList[] => [
  { blocks },
  ...blocks.flatMap(columnsOf),
];

const isSameList = (a: Place['within'], b: Place['within']) =>
  a?.id === b?.id && a?.column === b?.column;

const listAt = (blocks: readonly Block[], { within }: Place) =>
  listsOf(blocks).find((list) => isSameList(list.within, within))?.blocks ?? [];

/** The place just before the block. */
export function placeOf(blocks: readonly Block[], id: string): Place | undefined {
  for (const { blocks: list, within } of listsOf(blocks)) {
    const index = list.findIndex((block) => block.id === id);
    if (index >= 0) return { index, within };
  }
  return undefined;
}

const after = (place: Place): Place => ({ ...place, index: place.index + 1 });

/** Under the block, or under its columns if the new one does not fit in them. */
export function placeAfter(
  blocks: readonly Block[],
  id: string,
  type: BlockType,
): Place | undefined {
  const place = placeOf(blocks, id);
  if (place?.within && !fitsColumn(type)) return placeAfter(blocks, place.within.id, type);
  return place && after(place);
}

export const hasRoomFor = (blocks: readonly Block[], block: Block) =>
  everyBlock([...blocks, block]).length <= BLOCKS_MAX;

export function inserted(
  blocks: readonly Block[],
  { index, within }: Place,
  block: Block,
): Block[] {
  if (!within) return blocks.toSpliced(index, 0, block);
  return changed(blocks, within.id, (columns) =>
    withColumns(columns, (list, column) =>
      column === within.column ? list.toSpliced(index, 0, block) : list,
    ),
  );
}

export function changed(
  blocks: readonly Block[],
  id: string,
  change: (block: Block) => Block,
): Block[] {
  return blocks.map((block) =>
    block.id === id ? change(block) : withColumns(block, (column) => changed(column, id, change)),
  );
}

export function without(blocks: readonly Block[], id: string): Block[] {
  return blocks
    .filter((block) => block.id !== id)
    .map((block) => withColumns(block, (column) => without(column, id)));
}

export function moved(blocks: readonly Block[], id: string, to: Place): Block[] {
  const [block, from] = [findBlock(blocks, id), placeOf(blocks, id)];
  if (!block || !from) return [...blocks];

  const index = to.index - Number(isSameList(from.within, to.within) && from.index < to.index);
  return inserted(without(blocks, id), { ...to, index }, block);
}

/** Where one step up or down takes a block. At the end of a column, that is out of it. */
export function placeBeside(blocks: readonly Block[], id: string, by: -1 | 1): Place | undefined {
  const from = placeOf(blocks, id);
  if (!from) return undefined;
  if (listAt(blocks, from)[from.index + by])
    return { ...from, index: from.index + (by > 0 ? 2 : -1) };

  const outside = from.within && placeOf(blocks, from.within.id);
  return outside && by > 0 ? after(outside) : outside;
}

/** With fewer columns, the last one takes the blocks of those that go. */
export function withColumnCount(columns: readonly Block[][], count: number): Block[][] {
  return Array.from({ length: count }, (_, index) =>
    index === count - 1 ? columns.slice(index).flat() : (columns[index] ?? []),
  );
}

/** The block that holds a field which a refusal names, such as `detail.blocks.2.columns.0.1.url`. */
export function blockAt(blocks: readonly Block[], field: string): Block | undefined {
  const [, index, column, down] = /blocks\.(\d+)(?:\.columns\.(\d+)\.(\d+))?/.exec(field) ?? [];
  const block = blocks[Number(index)];
  return (block && columnsOf(block)[Number(column)]?.blocks[Number(down)]) ?? block;
}
