// Writes the fixture of this release's log format, as a SQLite log and as a backup.
// Once a release is out, its fixture stays as it is: give the next one a name of its own.
import { copyFileSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { backUp } from '../src/cli/backup/backup.ts';
import { EVENT_VERSIONS } from '../src/domain/log/versions.ts';
import { LOG_FILE } from '../src/store/open.ts';
import { tellOfAProvider, tellStory } from '../test/history/story.ts';
import { allEvents } from '../test/history/support.ts';
import { TestBaton } from '../test/support/baton.ts';

const folder = path.join('test/history/fixtures', process.argv[2] ?? '0.1');
mkdirSync(folder, { recursive: true });

const baton = new TestBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
try {
  await tellStory(await baton.start());
  await tellOfAProvider(baton);
  const written = new Set((await allEvents(baton.app.store)).map(({ type }) => type));
  await backUp(baton.app.store, path.join(folder, 'backup.jsonl.gz'));
  await baton.stop();
  copyFileSync(path.join(baton.dataDir, LOG_FILE), path.join(folder, LOG_FILE));

  const missing = Object.keys(EVENT_VERSIONS.all()).filter((type) => !written.has(type));
  console.log(`Wrote ${folder}, with ${written.size} types of event.`);
  if (missing.length > 0) console.log(`Not in test/history/story.ts: ${missing.join(', ')}`);
} finally {
  await baton.dispose();
}
