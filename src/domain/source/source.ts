import { hash } from 'node:crypto';
import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import { canonicalJson, type Json } from '../common/json.ts';
import { type Instant, MINUTE_MS, NEVER } from '../common/time.ts';
import type { Mapping } from './mapping.ts';

/** A query of a PostgreSQL database, whose rows are imported on a schedule. */
export interface Source extends Entity {
  /** The host, port and database of its URL. */
  readonly database: string;
  /** The whole URL, sealed with `BATON_SECRET`. */
  readonly credentials: string;
  readonly query: string;
  readonly mapping: Mapping;
  readonly everyMinutes: number;
  readonly paused: boolean;
}

export type SourceEvent =
  | Fact<'SourceCreated', Fields<Source>>
  | Fact<'SourceUpdated', Partial<Fields<Source>>>
  | Fact<'SourceDeleted'>;

/** The rows that one cause befell. It outlives an erasure, so it quotes no value. */
export interface RowProblem {
  readonly reason: string;
  readonly count: number;
  /** The first few, counted from 1 in the query's order. */
  readonly rows: readonly number[];
}

/** It is stored, so its shape only grows. */
export interface SourceReading {
  /** The source's version that was read. */
  readonly version: number;
  /** See `meaningOf`. */
  readonly meaning: string;
  /** The import that holds what it stored. */
  readonly importId?: string;
  readonly rows: number;
  /** These three count people and events, of which a row may give several. */
  readonly stored: number;
  readonly unchanged: number;
  readonly erased: number;
  readonly refusals: readonly RowProblem[];
  readonly passedOver: readonly RowProblem[];
}

export type DatedReading = SourceReading & { readonly at: Instant };

/** While this stays the same, a difference between two readings was made in the database. */
export function meaningOf({ database, query, mapping }: Source): string {
  return hash('sha256', canonicalJson([database, query, mapping as Json]), 'base64url');
}

/** An edit has it read at once. */
export function nextReadingOf(source: Source, last: DatedReading | undefined): Instant {
  if (source.paused) return NEVER;
  if (!last || last.version < source.version) return source.updatedAt;
  return last.at + source.everyMinutes * MINUTE_MS;
}
