import { createHash, hash } from 'node:crypto';
import { canonicalJson } from '../domain/common/json.ts';
import type { Values } from './paths.ts';
import { ScratchMap } from './workspace.ts';

const ID_LENGTH = 22;

/**
 * Gives each event an id that depends on its meaning and not on how the file was saved.
 * These ids are stored: a change here would make every old file import as new.
 */
export class RowIds {
  private readonly occurrences = new ScratchMap();

  /** An event without a time needs `fileHash`: the same row in a later file is a later fact. */
  next(values: Values, fileHash = ''): string {
    const content = digest(fileHash + canonicalText(values));
    const occurrence = Number(this.occurrences.get(content) ?? 0) + 1;
    this.occurrences.set(content, String(occurrence));
    return `${content}.${occurrence}`;
  }

  close(): void {
    this.occurrences.close();
  }
}

/** Hashes a file's events, not its bytes, so that a copy in another format adds nothing. */
export async function hashOfEvents(events: AsyncIterable<Values>): Promise<string> {
  const whole = createHash('sha256');
  for await (const values of events) whole.update(canonicalText(values));
  return whole.digest('base64url');
}

function digest(text: string): string {
  return hash('sha256', text, 'base64url').slice(0, ID_LENGTH);
}

/** Numbers count as their text: a longer export may turn a column of numbers into one of text. */
function canonicalText(values: Values): string {
  const entries = [...values].sort(([a], [b]) => (a < b ? -1 : 1));
  return canonicalJson(entries.map(([path, v]) => [path, typeof v === 'object' ? v : String(v)]));
}
