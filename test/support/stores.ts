import { randomUUID } from 'node:crypto';
import pg from 'pg';

export interface TestLog {
  /** Absent for SQLite, whose log is in the data folder. */
  readonly url?: string;
  dispose(): Promise<void>;
}

export interface TestStore {
  readonly name: string;
  readonly skipReason?: string;
  /** An empty log. */
  create(): Promise<TestLog>;
}

const sqlite: TestStore = {
  name: 'SQLite',
  create: async () => ({ dispose: async () => {} }),
};

export async function runSql(url: string, text: string) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}

const postgresUrl = process.env.BATON_TEST_POSTGRES_URL;

export const postgres: TestStore = {
  name: 'PostgreSQL',
  skipReason: postgresUrl
    ? undefined
    : 'set BATON_TEST_POSTGRES_URL to a server where its user may create databases, or use .ci/run',

  async create() {
    const database = `baton_test_${randomUUID().replaceAll('-', '')}`;
    await runSql(postgresUrl, `CREATE DATABASE ${database}`);

    const url = new URL(postgresUrl);
    url.pathname = database;
    return {
      url: url.href,
      async dispose() {
        await runSql(postgresUrl, `DROP DATABASE ${database} WITH (FORCE)`);
      },
    };
  },
};

export const standIn: TestStore = {
  name: 'EventStoreDB stand-in',

  async create() {
    const { startStandIn } = await import('./eventstoredb/stand-in.ts');
    const { port, stop } = await startStandIn();
    return { url: `esdb://127.0.0.1:${port}?tls=false`, dispose: async () => stop() };
  },
};

export const stores: readonly TestStore[] = [sqlite, postgres, standIn];
