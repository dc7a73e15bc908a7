import type { Command } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import {
  boundedText,
  expectVersion,
  integerBetween,
  type Patch,
  patched,
  required,
  updateEvents,
} from '../catalog/input.ts';
import { allLive, get } from '../catalog/lookup.ts';
import { changedNaming, newNaming } from '../catalog/naming.ts';
import { badInput, limitExceeded } from '../common/refusal.ts';
import { parseDatabaseUrl } from './database-url.ts';
import { validMapping } from './mapping.ts';

const MINUTES = { min: 5, usual: 60, max: 10_080 };
const QUERY_LENGTH_MAX = 20_000;
const BEFORE_FIRST_WORD = /^(?:[\s(]|--[^\n]*|\/\*[\s\S]*?\*\/)*/;

export interface SourceInput extends NamingInput {
  readonly url: string;
  readonly query: string;
  readonly mapping?: unknown;
  readonly everyMinutes?: number | null;
  readonly paused?: boolean | null;
}

type Seal = (text: string) => string;

export function createSource(input: SourceInput, seal: Seal): Command {
  return ({ catalog, limits, newId }) => {
    if (allLive(catalog, 'sources').length >= limits.sources) {
      throw limitExceeded('sources', `An account has at most ${limits.sources} database sources.`);
    }
    const data = {
      ...newNaming(catalog, 'sources', input),
      ...addressOf(input.url, seal),
      query: validQuery(input.query),
      mapping: validMapping(input.mapping),
      everyMinutes: validMinutes(input.everyMinutes),
      paused: input.paused ?? false,
    };
    return [{ type: 'SourceCreated', subject: newId(), data }];
  };
}

export function updateSource(
  id: string,
  input: Patch<SourceInput>,
  seal: Seal,
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const source = get(catalog, 'sources', id);
    expectVersion(source, expectedVersion);
    const { database, credentials } = source;
    return updateEvents('SourceUpdated', source, {
      ...changedNaming(catalog, 'sources', source, input),
      ...patched({ database, credentials }, input.url, (url) => addressOf(url, seal)),
      query: patched(source.query, input.query, validQuery),
      mapping: patched(source.mapping, input.mapping, validMapping),
      everyMinutes: patched(source.everyMinutes, input.everyMinutes, validMinutes),
      paused: patched(source.paused, input.paused, Boolean),
    });
  };
}

/** What it stored stays. */
export function deleteSource(id: string): Command {
  return ({ catalog }) => [
    { type: 'SourceDeleted', subject: get(catalog, 'sources', id).id, data: {} },
  ];
}

/** This only gives a clear refusal. It is the database that keeps a query from writing. */
export function validQuery(input: string | null | undefined): string {
  const query = required('query', boundedText('query', input, QUERY_LENGTH_MAX));
  if (/^(select|with|values|table)\b/i.test(query.replace(BEFORE_FIRST_WORD, ''))) return query;
  throw badInput('query', 'A source only reads, so its query must start with SELECT or WITH.');
}

function addressOf(url: string | null, seal: Seal) {
  const { host, port, database } = parseDatabaseUrl(url);
  return { database: `${host}:${port}/${database}`, credentials: seal(url?.trim() ?? '') };
}

function validMinutes(minutes: number | null | undefined): number {
  return integerBetween('everyMinutes', minutes ?? MINUTES.usual, MINUTES.min, MINUTES.max);
}
