import { LogRewound } from '../errors.ts';
import type { EventRow } from '../rows.ts';
import type { Query } from './database.ts';

/** Enough of a row to tell it from another in its place: the metadata holds a random id. */
export type Landmark = Pick<EventRow, 'position' | 'stream' | 'revision' | 'metadata'>;

/**
 * Notices when the server has lost commits, as after a failover to a copy that was behind. It then
 * gives their positions out again, and a follower that is past them would miss the new events.
 */
export class Landmarks {
  failure: LogRewound | undefined;
  // These are apart so that a write to the new server cannot vouch for a read from the old one.
  private readonly last: { read?: Landmark; known?: Landmark } = {};

  constructor(private readonly onLoss: () => void) {}

  /** `read` is for a row that a follower was given, and `known` for any other that is committed. */
  note(kind: 'read' | 'known', row: Landmark | undefined): void {
    if (row && row.position > (this.last[kind]?.position ?? 0)) this.last[kind] = row;
  }

  /** Throws, now and from then on, unless this connection's server has the rows last seen. */
  async check(query: Query): Promise<void> {
    if (!this.failure && !(await allStand(query, Object.values(this.last)))) {
      this.failure ??= new LogRewound();
      this.onLoss();
    }
    if (this.failure) throw this.failure;
  }
}

/** A row stands if it is there, or was truncated, which leaves a later one in its stream. */
async function allStand(query: Query, marks: readonly Landmark[]): Promise<boolean> {
  const rows = await query<Landmark>(
    `SELECT found.* FROM unnest($1::text[], $2::int[]) WITH ORDINALITY AS mark (name, at, place),
     LATERAL (
       SELECT position, revision, metadata FROM baton_events
       WHERE stream = name AND revision >= at ORDER BY revision LIMIT 1
     ) AS found ORDER BY place`,
    [marks.map(({ stream }) => stream), marks.map(({ revision }) => revision)],
  );

  return marks.every((mark, index) => {
    const row = rows[index];
    if (row?.revision !== mark.revision) return row !== undefined && row.position > mark.position;
    return row.position === mark.position && row.metadata === mark.metadata;
  });
}
