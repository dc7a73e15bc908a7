import { type Bitset, forEachRow, WORD_BITS } from './bitset.ts';
import { reaching } from './growth.ts';

type Word = string | boolean;

/** Each code is a place in `words`, counted from 1. */
export interface PackedWords {
  readonly words: readonly Word[];
  readonly codes: Uint32Array;
}

const NONE = 0;

/** About what a string's header, a map entry and an array slot take in V8. */
const ENTRY_BYTES = 72;

function sizeOf(word: Word): number {
  return ENTRY_BYTES + (typeof word === 'string' ? word.length : 0);
}

function addAccepted(codes: Uint32Array, accepted: Uint8Array, into: Bitset): void {
  const words = Math.min(into.length, codes.length / WORD_BITS);

  for (let i = 0; i < words; i++) {
    let word = 0;
    for (let bit = 0; bit < WORD_BITS; bit++) {
      word |= (accepted[codes[(i << 5) | bit] as number] as number) << bit;
    }
    into[i] = (into[i] ?? 0) | word;
  }
}

/** One text or boolean a row, as a code. A value is forgotten with the last row that holds it. */
export class DictionaryLane {
  private codes: Uint32Array = new Uint32Array(0);
  private uses: Uint32Array = new Uint32Array(0);
  private readonly words: (Word | undefined)[] = [undefined];
  private readonly codeOf = new Map<Word, number>();
  private readonly freeCodes: number[] = [];
  private wordBytes = 0;

  get bytes(): number {
    return this.codes.byteLength + this.uses.byteLength + this.wordBytes;
  }

  get(row: number): Word | undefined {
    return this.words[this.codes[row] ?? NONE];
  }

  set(row: number, word: Word | undefined): void {
    if (word === this.get(row)) return;

    this.release(this.codes[row] ?? NONE);
    this.codes = reaching(this.codes, row);
    this.codes[row] = word === undefined ? NONE : this.acquire(word);
  }

  /** It holds the words of these rows alone. Nothing, if they have none. */
  pack(rows: Uint32Array): PackedWords | undefined {
    if (this.codeOf.size === 0) return undefined;

    const words: Word[] = [];
    const places = new Map([[NONE, NONE]]);
    const codes = new Uint32Array(rows.length);
    for (let i = 0; i < rows.length; i++) {
      const code = this.codes[rows[i] as number] ?? NONE;
      let place = places.get(code);
      if (place === undefined) {
        place = words.push(this.words[code] as Word);
        places.set(code, place);
      }
      codes[i] = place;
    }
    return words.length > 0 ? { words, codes } : undefined;
  }

  /** Into the empty rows from `first` on. */
  unpack(first: number, packed: PackedWords | undefined): void {
    if (!packed) return;
    const own = [NONE, ...packed.words.map((word) => this.codeFor(word))];
    this.codes = reaching(this.codes, first + packed.codes.length - 1);

    const { codes, uses } = this;
    for (let i = 0; i < packed.codes.length; i++) {
      const code = own[packed.codes[i] as number] as number;
      codes[first + i] = code;
      if (code !== NONE) uses[code] = (uses[code] as number) + 1;
    }
  }

  /** Asks `accepts` once for each distinct value. */
  select(accepts: (word: Word) => boolean, into: Bitset): void {
    const accepted = new Uint8Array(this.words.length);
    this.words.forEach((word, code) => {
      if (word !== undefined && accepts(word)) accepted[code] = 1;
    });
    if (accepted.includes(1)) addAccepted(this.codes, accepted, into);
  }

  /** Visits each value that any of `rows` holds, with how many do. */
  tally(rows: Bitset, visit: (word: Word, count: number) => void): void {
    if (this.codeOf.size === 0) return;

    const counts = new Uint32Array(this.words.length);
    forEachRow(rows, (row) => {
      const code = this.codes[row] ?? NONE;
      counts[code] = (counts[code] ?? 0) + 1;
    });

    counts.forEach((count, code) => {
      const word = this.words[code];
      if (count > 0 && word !== undefined) visit(word, count);
    });
  }

  private acquire(word: Word): number {
    const code = this.codeFor(word);
    this.uses[code] = (this.uses[code] ?? 0) + 1;
    return code;
  }

  private codeFor(word: Word): number {
    let code = this.codeOf.get(word);
    if (code === undefined) {
      code = this.freeCodes.pop() ?? this.words.length;
      this.words[code] = word;
      this.codeOf.set(word, code);
      this.uses = reaching(this.uses, code);
      this.wordBytes += sizeOf(word);
    }
    return code;
  }

  private release(code: number): void {
    const word = this.words[code];
    if (word === undefined) return;

    this.uses[code] = (this.uses[code] ?? 0) - 1;
    if (this.uses[code] !== 0) return;

    this.words[code] = undefined;
    this.codeOf.delete(word);
    this.freeCodes.push(code);
    this.wordBytes -= sizeOf(word);
  }
}
