import { availableParallelism } from 'node:os';
import path from 'node:path';
import type * as DuckDB from '@duckdb/node-api';
import type { Limits } from '../../domain/common/limits.ts';
import { limitExceeded } from '../../domain/common/refusal.ts';
import { SECOND_MS } from '../../domain/common/time.ts';
import { unavailable } from '../../store/errors.ts';
import { Judging } from './judging.ts';
import { type Parameter, Query } from './sql/query.ts';

/** What DuckDB says of a file that is missing, cut short or garbled. */
const DAMAGE = /parquet|thrift|TProtocol|zstd|decompress|No files found/i;
const DISK_TROUBLE = /No space left|Could not write|Permission denied|Too many open files/i;

const ADVICE = 'Shorten its range, narrow it to an audience, or simplify its filters.';

/** Runs SQL over the view `events`, within the limits on time and memory. */
export interface Asker {
  ask<Row>(sql: string, query?: Query): Promise<Row[]>;
}

export class DamagedFile extends Error {}

/** The first call holds the thread for about a tenth of a second. */
export function loadDuckDB(): Promise<typeof DuckDB> {
  return import('@duckdb/node-api').catch((error) => {
    throw unavailable(
      `Reports need DuckDB, which could not be loaded: ${String(error).split('\n')[0]}. ` +
        'Install Baton without --omit=optional.',
    );
  });
}

/** JSON writes half a surrogate pair as an escape, which DuckDB refuses. */
const ESCAPE = /\\(?:\\|ud[89a-f][0-9a-f]{2})/g;

export function jsonForDuck(value: object): string {
  const json = JSON.stringify(value);
  if (!json.includes('\\ud')) return json;
  return json.replace(ESCAPE, (found) => (found === '\\\\' ? found : '\\ufffd'));
}

/** For text of Baton's own where SQL takes no parameter, such as a path in a view. */
export function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/**
 * DuckDB, in memory and on threads of its own. It runs one statement at a time, installs nothing,
 * reaches no file outside its folder, and never spills: a temporary file would outlive an erasure.
 */
export class Duck {
  private readonly judging = new Judging();
  private msMax = 0;

  private constructor(
    private readonly library: typeof DuckDB,
    private readonly instance: DuckDB.DuckDBInstance,
    private readonly connection: DuckDB.DuckDBConnection,
    private readonly limits: Limits,
  ) {}

  static async open(folder: string, limits: Limits): Promise<Duck> {
    const library = await loadDuckDB();
    const instance = await library.DuckDBInstance.create(':memory:', {
      // One core is left for requests.
      threads: String(Math.max(1, availableParallelism() - 1)),
      memory_limit: `${limits.reportBytes}B`,
      temp_directory: '',
      preserve_insertion_order: 'false',
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      allow_community_extensions: 'false',
      enable_external_file_cache: 'false',
    });
    const duck = new Duck(library, instance, await instance.connect(), limits);
    await duck.judging.install(library, duck.connection);
    await duck.run(`
      SET allowed_directories = [${quoted(folder + path.sep)}];
      SET enable_external_access = false;
      SET allowed_configs = ['max_execution_time'];
      SET lock_configuration = true`);
    return duck;
  }

  /** For the table's upkeep, which has no limit on time. */
  run<Row>(sql: string, query = new Query()): Promise<Row[]> {
    return this.judging.during(sql, query.judges, (each) => this.execute(each, query, 0));
  }

  /** For one question of a user's, whose statements share the limit on time. */
  asker(): Asker {
    const end = performance.now() + this.limits.reportSeconds * SECOND_MS;
    return {
      ask: (sql, query = new Query()) =>
        this.judging.during(sql, query.judges, async (each) => {
          const msLeft = Math.ceil(end - performance.now());
          if (msLeft <= 0) throw this.tooSlow();
          return this.execute(each, query, msLeft);
        }),
    };
  }

  interrupt(): void {
    this.connection.interrupt();
  }

  close(): void {
    this.connection.closeSync();
    this.instance.closeSync();
  }

  private async execute<Row>(sql: string, query: Query, msMax: number): Promise<Row[]> {
    if (msMax !== this.msMax) {
      await this.connection.run(`SET max_execution_time = ${msMax}`);
      this.msMax = msMax;
    }
    try {
      const used = query.parametersIn(sql);
      const values = Object.fromEntries(used.map(([name, each]) => [name, this.valueOf(each)]));
      const types = Object.fromEntries(used.map(([name, each]) => [name, this.typeOf(each)]));
      const result = await (used.length > 0
        ? this.connection.runAndReadAll(sql, values, types)
        : this.connection.runAndReadAll(sql));
      return result.getRowObjectsJS() as Row[];
    } catch (error) {
      throw this.explained(error);
    }
  }

  private valueOf({ value }: Parameter): DuckDB.DuckDBValue {
    if (value instanceof Uint8Array) return this.library.blobValue(value);
    return typeof value === 'object' ? this.library.listValue([...value]) : value;
  }

  private typeOf({ type, value }: Parameter): DuckDB.DuckDBType {
    return Array.isArray(value) ? this.library.LIST(this.library[type]) : this.library[type];
  }

  private tooSlow(): Error {
    const text = `Reading the events took over ${this.limits.reportSeconds} s, and was stopped.`;
    return limitExceeded('reportSeconds', `${text} ${ADVICE}`);
  }

  private explained(error: unknown): unknown {
    // The lines after the first repeat the statement.
    const [message = ''] = error instanceof Error ? error.message.split('\n') : [];
    if (message.includes('maximum execution time')) return this.tooSlow();
    if (message.includes('Out of Memory')) {
      const advice = this.msMax > 0 ? ADVICE : 'Raise BATON_LIMIT_REPORT_BYTES.';
      const megabytes = Math.round(this.limits.reportBytes / 2 ** 20);
      const text = `Reading the events needs over ${megabytes} MB of memory, and was stopped. ${advice}`;
      return limitExceeded('reportBytes', text);
    }
    const isDamage = DAMAGE.test(message) && !DISK_TROUBLE.test(message);
    return isDamage ? new DamagedFile(message) : error;
  }
}
