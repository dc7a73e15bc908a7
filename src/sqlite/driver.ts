import { createRequire } from 'node:module';
// biome-ignore lint/style/noRestrictedImports: The types of both versions.
import type BetterSqlite3 from 'better-sqlite3';

// better-sqlite3 13 holds its own binaries, so it works where npm runs no install scripts, as
// npm 12 does not. It needs Node 22, and version 12 is for Node 20 alone.
const PACKAGE = process.versions.node.startsWith('20.') ? 'better-sqlite3' : 'better-sqlite3-13';

const require = createRequire(import.meta.url);

/** For a worker thread, which has to load the same copy of SQLite. */
export const DRIVER_PATH = require.resolve(PACKAGE);

export const Database: typeof BetterSqlite3 = require(DRIVER_PATH);
export type Database = BetterSqlite3.Database;
