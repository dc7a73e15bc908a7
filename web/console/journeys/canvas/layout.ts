// Where everything goes on the canvas. Each path has a column of its own, so no lines cross.
import { type Limb, START } from '../draft/draft.ts';
import type { Place } from '../draft/edits.ts';

export const CARD_WIDTH = 272;
const LABEL = { width: 200, height: 44 };
const PLUS = { width: 26, height: 26 };
const END = { width: 64, height: 28 };
const COLUMN_GAP = 28;
/** The length of the line from a piece to the next, and of one that forks or joins. */
const LINK = 16;
export const BEND = 24;

type Role =
  | { readonly type: 'start' | 'end' }
  | { readonly type: 'step'; readonly limb: Limb }
  | { readonly type: 'path'; readonly limb: Limb; readonly path: number }
  | { readonly type: 'plus'; readonly place: Place; readonly after: Piece };

interface Size {
  readonly width: number;
  readonly height: number;
}

/** `x` is its middle, and `y` its top. */
export type Piece = Role & Size & { readonly id: string; readonly x: number; readonly y: number };

export interface Measures {
  readonly startHeight: number;
  readonly stepHeight: number;
  readonly hasPlus: boolean;
}

/** The pieces that lead to whatever comes next, and how far down the column is taken. */
interface Tail {
  readonly from: readonly Piece[];
  readonly y: number;
}

const widthOfPath = (limbs: readonly Limb[]): number =>
  Math.max(LABEL.width, ...limbs.map(widthOfStep));

function widthOfStep({ paths }: Limb): number {
  const columns = paths.reduce((sum, path) => sum + widthOfPath(path) + COLUMN_GAP, -COLUMN_GAP);
  return Math.max(CARD_WIDTH, columns);
}

/** The pieces come in the order of reading, which is also that of the Tab key. */
export function layOut(tree: readonly Limb[], { startHeight, stepHeight, hasPlus }: Measures) {
  const pieces: Piece[] = [];
  const lines: { from: Piece; to: Piece }[] = [];

  function put(id: string, role: Role, size: Size, x: number, { from, y }: Tail) {
    const isStraight = role.type !== 'path' && from.every((each) => each.x === x);
    const piece = { id, ...role, ...size, x, y: y + (isStraight ? link : 2 * BEND) };
    pieces.push(piece);
    lines.push(...from.map((each) => ({ from: each, to: piece })));
    return { piece, from: [piece], y: piece.y + piece.height };
  }

  function putStep(limb: Limb, x: number, above: Tail) {
    const size = { width: CARD_WIDTH, height: stepHeight };
    const card = put(limb.id, { type: 'step', limb }, size, x, above);
    if (limb.paths.length === 0) return limb.step.kind === 'exit' ? { ...card, from: [] } : card;

    let left = x - widthOfStep(limb) / 2;
    const tails = limb.paths.map((limbs, path) => {
      const middle = left + widthOfPath(limbs) / 2;
      left += widthOfPath(limbs) + COLUMN_GAP;
      const label = put(`${limb.id}#${path}`, { type: 'path', limb, path }, LABEL, middle, card);
      return putPath(limbs, middle, label, { fork: limb.id, path });
    });
    const y = Math.max(...tails.map((tail) => tail.y));
    return { piece: card.piece, from: tails.flatMap((tail) => tail.from), y };
  }

  function putPath(
    limbs: readonly Limb[],
    x: number,
    head: Tail & { piece: Piece },
    row: Omit<Place, 'index'>,
  ): Tail {
    const plusAfter = (tail: typeof head, index: number): Tail => {
      const role = { type: 'plus', place: { ...row, index }, after: tail.piece } as const;
      const isReached = tail.from.length > 0;
      return hasPlus && isReached ? put(`${tail.piece.id}#plus`, role, PLUS, x, tail) : tail;
    };
    return limbs.reduce(
      (tail, limb, index) => plusAfter(putStep(limb, x, tail), index + 1),
      plusAfter(head, 0),
    );
  }

  const link = hasPlus ? LINK : 2 * LINK;
  const size = { width: CARD_WIDTH, height: startHeight };
  const start = put(START, { type: 'start' }, size, 0, { from: [], y: -link });
  const tail = putPath(tree, 0, start, { path: 0 });
  if (tail.from.length > 0) put('#end', { type: 'end' }, END, 0, tail);

  const height = Math.max(...pieces.map((piece) => piece.y + piece.height));
  return { pieces, lines, width: Math.max(CARD_WIDTH, widthOfPath(tree)), height };
}

export type Layout = ReturnType<typeof layOut>;

/** The card that an arrow key leads to. */
export function neighbour({ pieces, lines }: Layout, id: string, key: string): Piece | undefined {
  const isCard = ({ type }: Piece) => type === 'step' || type === 'start';
  const here = pieces.find((piece) => piece.id === id);
  if (!here) return undefined;

  if (key === 'ArrowUp' || key === 'ArrowDown') {
    const [near, far] = key === 'ArrowUp' ? (['to', 'from'] as const) : (['from', 'to'] as const);
    for (let front = [here]; front.length > 0; ) {
      const last = front;
      front = lines.filter((line) => last.includes(line[near])).map((line) => line[far]);
      if (front.some(isCard)) return front.find(isCard);
    }
    return undefined;
  }

  const side = key === 'ArrowLeft' ? -1 : 1;
  const distance = ({ x, y }: Piece) => Math.abs(x - here.x) + 2 * Math.abs(y - here.y);
  return pieces
    .filter((piece) => isCard(piece) && Math.sign(piece.x - here.x) === side)
    .sort((a, b) => distance(a) - distance(b))[0];
}
