// When SQLite rebalances a b-tree it leaves copies of rows in the unused middle of its pages, where
// `secure_delete` does not reach. Only VACUUM clears those, and it would stop the node for as long
// as it takes to write the whole file. So this zeroes that part of each page, a slice at a time.
// The layout is that of https://www.sqlite.org/fileformat.html#b_tree_pages.
import { closeSync, fsyncSync, openSync, readSync, writeSync } from 'node:fs';

const SLICE_PAGES = 4_096;
/** Page 1 holds the schema alone. */
const FIRST_PAGE = 2;
/** By a page's first byte: interior and leaf pages of indexes and tables. */
const HEADER_BYTES: Partial<Record<number, number>> = { 2: 12, 5: 12, 10: 8, 13: 8 };
/** Other pages start with a page number. From this one on, that could be taken for a b-tree's. */
const PAGES_MAX = 2 ** 25;

export interface FileShape {
  readonly pageSize: number;
  readonly pageCount: number;
}

function unusedPartOf(page: Buffer): Buffer | undefined {
  const header = HEADER_BYTES[page.readUInt8(0)];
  if (header === undefined) return undefined;
  const cellPointersEnd = header + 2 * page.readUInt16BE(3);
  return page.subarray(cellPointersEnd, page.readUInt16BE(5) || page.length);
}

export class PageSweeper {
  private descriptor: number | undefined;
  private next = FIRST_PAGE;
  /** The page at which the sweep ends, once it has gone round. */
  private end: number | undefined;
  private hasWrapped = false;

  constructor(private readonly file: string) {}

  get isSweeping(): boolean {
    return this.end !== undefined;
  }

  /** Asks for one whole round from here. */
  start(): void {
    this.end = this.next;
    this.hasWrapped = false;
  }

  /**
   * Call it outside a transaction, with the write-ahead log empty. It answers whether it changed
   * the file, in which case SQLite's cached pages would bring the copies back and must be dropped.
   */
  sweepSlice({ pageSize, pageCount }: FileShape): boolean {
    const stop = this.hasWrapped && this.end !== undefined ? this.end : pageCount + 1;
    const to = Math.min(this.next + SLICE_PAGES, stop);
    const isChanged = pageCount < PAGES_MAX && this.zero(this.next, to, pageSize);

    this.next = to;
    if (to < stop) return isChanged;
    if (this.hasWrapped || this.end === FIRST_PAGE) this.end = undefined;
    this.next = FIRST_PAGE;
    this.hasWrapped = true;
    return isChanged;
  }

  /** Closing any descriptor of a file drops the process's locks on it, so SQLite must close first. */
  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private zero(from: number, to: number, pageSize: number): boolean {
    this.descriptor ??= openSync(this.file, 'r+');
    const start = (from - 1) * pageSize;
    const pages = Buffer.alloc((to - from) * pageSize);
    const zeros = Buffer.alloc(pageSize);
    readSync(this.descriptor, pages, 0, pages.length, start);

    let isChanged = false;
    for (let offset = 0; offset < pages.length; offset += pageSize) {
      const unused = unusedPartOf(pages.subarray(offset, offset + pageSize));
      if (!unused || unused.equals(zeros.subarray(0, unused.length))) continue;
      writeSync(this.descriptor, zeros, 0, unused.length, start + unused.byteOffset);
      isChanged = true;
    }
    if (isChanged) fsyncSync(this.descriptor);
    return isChanged;
  }
}
