import pg from 'pg';
import { badInput } from '../../domain/common/refusal.ts';
import { newerSchema, type StoreLog, storeClosed, unavailable } from '../errors.ts';

const FORMAT = 1;

// `data` is text because jsonb refuses \u0000 and lone surrogates, and reorders keys.
const SCHEMA = `
  CREATE TABLE baton_events (
    position bigint PRIMARY KEY,
    stream text COLLATE "C" NOT NULL,
    revision integer NOT NULL,
    type text NOT NULL,
    data text NOT NULL,
    metadata text NOT NULL,
    UNIQUE (stream, revision)
  );
  CREATE TABLE baton_format (version integer NOT NULL);
  INSERT INTO baton_format VALUES (${FORMAT});
`;

/** "baton" in ASCII. */
const WRITER_LOCK = 0x6261746f6e;

// Writers take turns, and a turn ends only once its commit is visible. So events become visible
// in position order, and no reader can pass one that commits late. READ COMMITTED lets a writer
// see the turn before its own; the idle timeout takes the lock from a node that froze.
const BEGIN_WRITING = `
  BEGIN ISOLATION LEVEL READ COMMITTED;
  SET LOCAL synchronous_commit = on;
  SET LOCAL idle_in_transaction_session_timeout = '20s';
  SELECT pg_advisory_xact_lock(${WRITER_LOCK});
`;

/** SQLSTATE classes of trouble with the server or its set-up, as opposed to mistakes in our SQL. */
const SERVER_TROUBLE = /^(08|25|28|3D|3F|40|42501|53|55|57|58|XX)/;

export type Query = <Row extends pg.QueryResultRow>(
  text: string,
  values?: unknown[],
) => Promise<Row[]>;

export function connectionSettings(url: string): pg.ClientConfig {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);

  return {
    connectionString: url,
    fallback_application_name: 'baton',
    connectionTimeoutMillis: 10_000,
    query_timeout: 60_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    types,
  };
}

function asRefusal(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  if (error instanceof pg.DatabaseError && !SERVER_TROUBLE.test(error.code ?? '')) return error;

  if ('code' in error && error.code === 'ERR_INVALID_URL') {
    return badInput(
      'BATON_STORE_URL',
      'BATON_STORE_URL is not a valid URL. Percent-encode special characters in its password.',
    );
  }

  // A host with several addresses fails with one error for each, and no message of its own.
  const cause = error instanceof AggregateError ? error.errors[0] : error;
  return unavailable(`The event log in PostgreSQL cannot be used: ${cause.message}.`, error);
}

function refuse(error: unknown): never {
  throw asRefusal(error);
}

/** A pool of connections whose failures are refusals. */
export class Database {
  private readonly pool: pg.Pool;

  constructor(url: string, log: StoreLog) {
    this.pool = new pg.Pool({ ...connectionSettings(url), max: 8 });
    this.pool.on('error', (error) => {
      if (!this.pool.ending) log('Lost an idle connection to PostgreSQL.', asRefusal(error));
    });
    // A connection that breaks while lent out fails its query, and also emits the error.
    this.pool.on('connect', (client) => client.on('error', () => {}));
  }

  readonly query: Query = (text, values) => this.withConnection((query) => query(text, values));

  /** Runs `work` in a transaction, while no other node writes. */
  write<T>(work: (query: Query) => Promise<T>): Promise<T> {
    return this.withConnection(async (query) => {
      await query(BEGIN_WRITING);
      const result = await work(query);
      await query('COMMIT');
      return result;
    });
  }

  createOrCheckSchema(): Promise<void> {
    return this.write(async (query) => {
      const [server] = await query<{ encoding: string; created: boolean }>(
        `SELECT current_setting('server_encoding') AS encoding,
                to_regclass('baton_format') IS NOT NULL AS created`,
      );
      if (server?.encoding !== 'UTF8') {
        throw unavailable(`The PostgreSQL database must be in UTF8, not ${server?.encoding}.`);
      }
      if (!server.created) await query(SCHEMA);

      const [format] = await query<{ version: number }>('SELECT version FROM baton_format');
      if (format && format.version > FORMAT) throw newerSchema(format.version, FORMAT);
    });
  }

  async close(): Promise<void> {
    if (!this.pool.ending) await this.pool.end();
  }

  async withConnection<T>(work: (query: Query) => Promise<T>): Promise<T> {
    if (this.pool.ending) throw storeClosed();
    const client = await this.connect().catch(refuse);

    try {
      const result = await work((text, values) =>
        client.query(text, values).then(({ rows }) => rows, refuse),
      );
      client.release();
      return result;
    } catch (error) {
      // Dropping the connection also rolls back its transaction.
      client.release(true);
      throw error;
    }
  }

  /** The pool throws a bad URL at once; this makes it a rejection like any other failure. */
  private async connect(): Promise<pg.PoolClient> {
    return this.pool.connect();
  }
}
