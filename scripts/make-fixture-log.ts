// Writes the fixture of this release's log format, as a SQLite log and as a backup.
// Once a release is out, its fixture stays as it is: give the next one a name of its own.
import { copyFileSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { backUp } from '../src/cli/backup/backup.ts';
import { restore } from '../src/cli/backup/restore.ts';
import { readSettings } from '../src/cli/settings.ts';
import { EVENT_VERSIONS } from '../src/domain/log/versions.ts';
import { LOG_FILE } from '../src/store/open.ts';
import { tellSequel } from '../test/history/sequel.ts';
import { tellStory } from '../test/history/story.ts';
import { allEvents } from '../test/history/support.ts';
import { TestBaton } from '../test/support/baton.ts';
import { ALLOW_PRIVATE } from '../test/support/syncing.ts';

const folder = path.join('test/history/fixtures', process.argv[2] ?? '0.1');
mkdirSync(folder, { recursive: true });

const first = new TestBaton();
const baton = new TestBaton({ env: ALLOW_PRIVATE, clock: first.clock });
try {
  // The account moves halfway, so that its log has the marks of a restore.
  const move = path.join(first.dataDir, 'move.jsonl.gz');
  await tellStory(await first.start());
  await backUp(first.app.store, move);
  await first.stop();
  await restore(move, readSettings({ BATON_DATA: baton.dataDir }), undefined, { resume: true });
  await tellSequel(await baton.start());

  const written = new Set((await allEvents(baton.app.store)).map(({ type }) => type));
  await backUp(baton.app.store, path.join(folder, 'backup.jsonl.gz'));
  await baton.stop();
  copyFileSync(path.join(baton.dataDir, LOG_FILE), path.join(folder, LOG_FILE));

  const missing = Object.keys(EVENT_VERSIONS.all()).filter((type) => !written.has(type));
  console.log(`Wrote ${folder}, with ${written.size} types of event.`);
  if (missing.length > 0) console.log(`Not in the story or its sequel: ${missing.join(', ')}`);
} finally {
  await Promise.all([first.dispose(), baton.dispose()]);
}
