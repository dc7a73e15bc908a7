// Matches a pattern in one pass over the text, whatever its stars. Bit n of the state says that the
// pattern's first n characters have been matched, and a star lets that bit stay.

export interface CharacterSet {
  /** Code points, with both ends. */
  readonly ranges: readonly (readonly [first: number, last: number])[];
  readonly isNegated: boolean;
}

export type Piece = CharacterSet | 'star' | 'starAcrossSlashes';

const SLASH = 0x2f;
const ASCII = 128;

function setBit(words: Int32Array, bit: number): void {
  words[bit >> 5] = (words[bit >> 5] as number) | (1 << bit);
}

function accepts({ ranges, isNegated }: CharacterSet, point: number): boolean {
  return ranges.some(([first, last]) => point >= first && point <= last) !== isNegated;
}

export class GlobAutomaton {
  private readonly sets: readonly CharacterSet[];
  private readonly staying: Int32Array;
  private readonly stayingAtSlash: Int32Array;
  /** Where the answer of some set changes. The code points between two of them share a mask. */
  private readonly edges: readonly number[];
  private readonly masks: Int32Array[] = [];
  private readonly asciiMasks = new Array<Int32Array | undefined>(ASCII).fill(undefined);
  private readonly state: Int32Array;

  constructor(pieces: readonly Piece[]) {
    this.sets = pieces.filter((piece) => typeof piece !== 'string');
    this.state = new Int32Array((this.sets.length >> 5) + 1);
    this.staying = this.state.slice();
    this.stayingAtSlash = this.state.slice();

    let matched = 0;
    for (const piece of pieces) {
      if (typeof piece !== 'string') matched += 1;
      else setBit(this.staying, matched);
      if (piece === 'starAcrossSlashes') setBit(this.stayingAtSlash, matched);
    }

    const edges = this.sets.flatMap(({ ranges }) => ranges.flatMap(([from, to]) => [from, to + 1]));
    this.edges = [...new Set(edges)].sort((a, b) => a - b);
  }

  matches(text: string): boolean {
    const { state, sets, asciiMasks } = this;
    state.fill(0);
    state[0] = 1;

    for (let index = 0; index < text.length; index++) {
      const point = text.codePointAt(index) as number;
      if (point > 0xffff) index++;
      const mask = (point < ASCII && asciiMasks[point]) || this.maskOf(point);
      const staying = point === SLASH ? this.stayingAtSlash : this.staying;

      let carry = 0;
      let alive = 0;
      for (let word = 0; word < state.length; word++) {
        const before = state[word] as number;
        const after =
          (((before << 1) | carry) & (mask[word] as number)) | (before & (staying[word] as number));
        state[word] = after;
        carry = before >>> 31;
        alive |= after;
      }
      if (alive === 0) return false;
    }
    return ((state[sets.length >> 5] as number) & (1 << sets.length)) !== 0;
  }

  /** The bits that a code point can lead to. */
  private maskOf(point: number): Int32Array {
    let [low, high] = [0, this.edges.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.edges[middle] as number) <= point) low = middle + 1;
      else high = middle;
    }

    let mask = this.masks[low];
    if (!mask) {
      mask = new Int32Array(this.state.length);
      for (const [index, set] of this.sets.entries())
        if (accepts(set, point)) setBit(mask, index + 1);
      this.masks[low] = mask;
    }
    if (point < ASCII) this.asciiMasks[point] = mask;
    return mask;
  }
}
