import path from 'node:path';
import { Database } from '../../src/sqlite/driver.ts';
import { NOW, userIdOf } from './people.ts';

interface Event {
  readonly userId: string;
  readonly event: string;
  readonly item: { readonly value: number };
}

/**
 * The least that any event store with profiles does, with no HTTP and no audiences: append the
 * event, look its id up, and rewrite a small JSON profile. Each batch is one synced commit.
 */
export function plainIngest(folder: string, profiles: number) {
  const db = new Database(path.join(folder, 'plain.sqlite'));
  db.exec(`
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = FULL;
    CREATE TABLE events (position INTEGER PRIMARY KEY, json TEXT);
    CREATE TABLE ids (id TEXT PRIMARY KEY, profile INTEGER) WITHOUT ROWID;
    CREATE TABLE profiles (profile INTEGER PRIMARY KEY, json TEXT)`);

  const append = db.prepare('INSERT INTO events (json) VALUES (?)');
  const link = db.prepare('INSERT INTO ids VALUES (?, ?)');
  const lookUp = db.prepare('SELECT profile FROM ids WHERE id = ?').pluck();
  const read = db.prepare<[unknown], string>('SELECT json FROM profiles WHERE profile = ?').pluck();
  const write = db.prepare('REPLACE INTO profiles VALUES (?, ?)');

  db.transaction(() => {
    for (let person = 0; person < profiles; person++) {
      link.run(userIdOf(person), person);
      write.run(person, JSON.stringify({ events: 0, spent: 0, lastSeen: NOW }));
    }
  })();

  const ingest = db.transaction((events: readonly Event[]) => {
    for (const event of events) {
      append.run(JSON.stringify(event));
      const row = lookUp.get(event.userId);
      const profile = JSON.parse(read.get(row) ?? '');
      profile.events += 1;
      profile.lastSeen = Date.now();
      if (event.event === 'purchase') profile.spent += event.item.value;
      write.run(row, JSON.stringify(profile));
    }
  });
  return { ingest, close: () => db.close() };
}
