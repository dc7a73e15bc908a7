import { isEvent } from '../../domain/log/events.ts';
import { PICTURES_STREAM } from '../../domain/log/streams.ts';
import type { Picture } from '../../domain/picture/events.ts';
import { NO_STREAM, type StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';

function prepare({ sql }: ReadDatabase) {
  sql.exec(
    'CREATE TABLE IF NOT EXISTS pictures (revision INTEGER PRIMARY KEY, id TEXT UNIQUE, json TEXT)',
  );

  return {
    save: sql.prepare('REPLACE INTO pictures VALUES (?, ?, ?)'),
    remove: sql.prepare('DELETE FROM pictures WHERE id = ?'),
    get: sql.prepare<[string], string>('SELECT json FROM pictures WHERE id = ?').pluck(),
    count: sql.prepare<[], number>('SELECT count(*) FROM pictures').pluck(),
    list: sql.prepare<[number, number], { revision: number; json: string }>(
      'SELECT revision, json FROM pictures WHERE revision < ? ORDER BY revision DESC LIMIT ?',
    ),
  };
}

/** Which pictures there are. Their bytes stay in the log. */
export class PictureProjection implements Projection {
  private readonly statements: ReturnType<typeof prepare>;
  /** That of the pictures' stream. */
  revision: number;

  constructor(private readonly database: ReadDatabase) {
    this.statements = prepare(database);
    this.revision = database.load('picturesRevision') ?? NO_STREAM;
    database.beforeCommit(() => database.save('picturesRevision', this.revision));
  }

  apply(event: StoredEvent): void {
    if (event.stream !== PICTURES_STREAM) return;
    this.revision = event.revision;
    const { subject: id, at } = event.metadata;

    if (isEvent(event, 'PictureAdded')) {
      const picture: Picture = { ...event.data, id, createdAt: at };
      this.statements.save.run(event.revision, id, JSON.stringify(picture));
    } else if (isEvent(event, 'PictureDeleted')) {
      this.statements.remove.run(id);
    }
  }

  get(id: string): Picture | undefined {
    const json = this.statements.get.get(id);
    return json === undefined ? undefined : this.database.parse(json);
  }

  /** Those added before a revision, newest first. */
  before(revision: number, count: number): { revision: number; picture: Picture }[] {
    return this.statements.list
      .all(revision, count)
      .map((row) => ({ revision: row.revision, picture: this.database.parse<Picture>(row.json) }));
  }

  count(): number {
    return this.statements.count.get() ?? 0;
  }
}
