import { runCli } from './cli.ts';
import type { Client } from './client.ts';

/** The CDNOW purchase history of Peter Fader and Bruce Hardie. It is not part of the project. */
export const CDNOW_FILE = '../shared/data/cdnow.txt';

const MAPPING = ['customer_id=userId', 'date=timestamp', 'dollar_value=transaction.total'];

/** Runs `baton import`, and answers with the import's counts. */
export async function importCdnow(baton: Client) {
  const flags = ['--event', 'purchase', ...MAPPING.flatMap((each) => ['--map', each])];
  const env = { BATON_URL: baton.url, BATON_ADMIN_KEY: baton.key };
  const { code, stderr } = await runCli(['import', CDNOW_FILE, ...flags], env);
  if (code !== 0) throw new Error(stderr);

  const { imports } = await baton.graphql('{ imports { nodes { accepted duplicates rejected } } }');
  return imports.nodes[0];
}
