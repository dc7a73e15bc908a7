import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { stableId } from '../../providers/digest.ts';
import { newId } from '../ids.ts';

/** Names the one process that may hold a data folder. A copy of the folder is another node. */
export function nodeIdOf(dataDir: string): string {
  const file = path.resolve(dataDir, 'node-id');
  if (!existsSync(file)) writeFileSync(file, newId());
  return stableId(readFileSync(file, 'utf8'), hostname(), file);
}
