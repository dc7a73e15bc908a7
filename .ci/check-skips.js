// A skipped test proves nothing, so the full check allows only those that it cannot run.
import { existsSync, readFileSync } from 'node:fs';

const EXCUSES = [
  { mentions: 'BATON_TEST_SENDGRID_OPENAPI', applies: !existsSync('../shared/reference/openapi') },
  { mentions: 'BATON_TEST_ESDB_URL', applies: !process.env.BATON_TEST_ESDB_URL },
  { mentions: 'shared/data', applies: !existsSync('../shared/data') },
];

const report = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const skipped = report.testResults
  .flatMap((file) => file.assertionResults)
  .filter(({ status }) => status !== 'passed' && status !== 'failed');
const unexcused = skipped.filter(
  ({ fullName }) =>
    !EXCUSES.some(({ mentions, applies }) => applies && fullName.includes(mentions)),
);

for (const { fullName } of unexcused) console.error(`Skipped: ${fullName}`);
console.log(`${skipped.length} tests were skipped, ${unexcused.length} without an excuse.`);
process.exitCode = unexcused.length > 0 ? 1 : 0;
