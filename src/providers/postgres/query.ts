// Runs a user's query over the guarded network, in a way that lets it only read.
import type { Socket } from 'node:net';
import pg from 'pg';
import Cursor from 'pg-cursor';
import type { Limits } from '../../domain/common/limits.ts';
import { badInput, limitExceeded, Refusal } from '../../domain/common/refusal.ts';
import { SECOND_MS } from '../../domain/common/time.ts';
import type { DatabaseAddress } from '../../domain/source/database-url.ts';
import { Deadline } from '../network/deadline.ts';
import type { Network } from '../network/network.ts';
import { ProviderError, passingFailure } from '../provider-error.ts';

const BATCH_ROWS = 250;
const ROW_LENGTH_MAX = 250_000;
const QUERY_CANCELLED = '57014';
/** The classes of errors that are about the login, and of those that pass by themselves. */
const OF_LOGIN = /^(28|3D)/;
const PASSING = /^(08|40|53|55|57)/;
/** These speak of the query's text. Any other may quote a value from the database. */
const OF_TEXT = /^(0A|25|3F|42)/;

export interface QueryRequest {
  readonly address: DatabaseAddress;
  readonly query: string;
  readonly limits: Limits;
  readonly signal?: AbortSignal;
  /** Its errors are shown and not kept, so they may hold people's data. */
  readonly mayQuoteValues?: boolean;
}

/** The rows as JSON Lines. The database writes them, so every type has its exact text. */
export async function* queryRows(network: Network, request: QueryRequest): AsyncIterable<Buffer> {
  const { address, limits } = request;
  const timeoutMs = Math.min(limits.sourceSeconds * SECOND_MS, 2 ** 31 - 1);
  const deadline = new Deadline(address.host, timeoutMs, request.signal);
  let socket: Socket | undefined;

  try {
    socket = await network.connect(address.host, address.port, deadline.signal);
    const client = clientOn(socket, address);
    await deadline.race(client.connect());
    await deadline.race(
      client.query(`BEGIN READ ONLY;
        SET LOCAL statement_timeout = ${timeoutMs};
        SET LOCAL TimeZone = 'UTC'`),
    );

    // Inside a SELECT nothing else can run, and a cursor takes only one statement.
    const rows = `(\n${request.query.replace(/;\s*(--[^\n']*)?$/, '')}\n) AS baton_row`;
    await deadline.race(checkColumns(client, rows));
    const json = `SELECT left(row_to_json(baton_row.*)::text, ${ROW_LENGTH_MAX + 1}) FROM ${rows}`;
    const cursor = client.query(new Cursor<[string]>(json, [], { rowMode: 'array' }));

    for (let count = 0, bytes = 0; ; ) {
      const batch = (await deadline.race(cursor.read(BATCH_ROWS))).map(([row]) => row);
      if (batch.length === 0) break;
      // A column of the type json keeps its line breaks.
      const lines = Buffer.from(batch.map((row) => `${row.replace(/[\r\n]/g, ' ')}\n`).join(''));
      count += batch.length;
      bytes += lines.length;
      checkSize(batch, count, bytes, limits);
      yield lines;
    }
    await deadline.race(client.end());
  } catch (error) {
    const isLate = deadline.reason && !request.signal?.aborted;
    throw isLate ? tooSlow(limits) : explained(error, request);
  } finally {
    socket?.destroy();
    deadline.release();
  }
}

/** Every option is given, since the driver would take a missing one from this process's variables. */
function clientOn(socket: Socket, { sslMode, password, ...address }: DatabaseAddress): pg.Client {
  // The driver connects its socket itself, and this one is connected already.
  socket.connect = () => {
    process.nextTick(() => socket.emit('connect'));
    return socket;
  };
  const client = new pg.Client({
    ...address,
    password: () => password,
    ssl: sslMode !== 'disable' && { rejectUnauthorized: sslMode === 'verify-full' },
    enableChannelBinding: true,
    application_name: 'Baton',
    options: '-c default_transaction_read_only=on',
    stream: () => socket,
  });
  // The call that is under way fails with the same error.
  client.on('error', () => {});
  return client;
}

async function checkColumns(client: pg.Client, rows: string): Promise<void> {
  const { fields } = await client.query(`SELECT * FROM ${rows} LIMIT $1`, [0]);
  const names = fields.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated === undefined) return;
  throw badInput('query', `Two columns are called "${repeated}". Rename one with AS.`);
}

function checkSize(batch: readonly string[], count: number, bytes: number, limits: Limits): void {
  const { sourceRows, fileBytes } = limits;
  if (count > sourceRows) {
    const message = `The query gives over ${sourceRows} rows. Narrow it with WHERE.`;
    throw limitExceeded('sourceRows', message, 'query');
  }
  if (bytes > fileBytes) {
    const message = `The query gives over ${fileBytes} bytes. Select fewer rows or columns.`;
    throw limitExceeded('fileBytes', message, 'query');
  }
  if (batch.some((row) => row.length > ROW_LENGTH_MAX)) {
    throw badInput('query', `A row has over ${ROW_LENGTH_MAX} characters. Select fewer columns.`);
  }
}

function tooSlow({ sourceSeconds }: Limits): Refusal {
  const message = `The database took over ${sourceSeconds} s, and the query was stopped.`;
  return limitExceeded('sourceSeconds', message, 'query');
}

function explained(error: unknown, { address, limits, mayQuoteValues }: QueryRequest): unknown {
  if (error instanceof Refusal || error instanceof ProviderError) return error;
  if (error instanceof pg.DatabaseError) {
    const { code = '', message } = error;
    const said = `PostgreSQL says: ${message}.`;
    if (code === QUERY_CANCELLED && /timeout/.test(message)) return tooSlow(limits);
    if (OF_LOGIN.test(code)) return badInput('url', said);
    if (PASSING.test(code)) return passingFailure(said);
    if (mayQuoteValues || OF_TEXT.test(code)) return badInput('query', said);
    return badInput('query', `The query failed with the code ${code}. Test it to see why.`);
  }

  const { code, message } = error as NodeJS.ErrnoException;
  if (/does not support SSL/.test(message)) {
    return badInput('url', `${address.host} has no TLS. To do without, add ?sslmode=disable.`);
  }
  if (/CERT|SIGNATURE/.test(code ?? '')) {
    const advice = 'To encrypt without checking it, add ?sslmode=require.';
    return badInput('url', `The certificate of ${address.host} fails (${code}). ${advice}`);
  }
  return passingFailure(`The connection to ${address.host} failed (${code ?? message}).`);
}
