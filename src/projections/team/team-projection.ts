import { TEAM_STREAM } from '../../domain/log/streams.ts';
import { evolveTeam, NO_TEAM, type Team, type TeamEvent } from '../../domain/team/team.ts';
import { NO_STREAM, type StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { Projection } from '../projection.ts';

/** The users, their ended sessions and single sign-on. It is small, and is saved whole. */
export class TeamProjection implements Projection {
  current: Team;
  /** That of the team's stream. */
  revision: number;
  readonly changes = new Listeners<void>();
  private announced: number;

  constructor(database: ReadDatabase) {
    this.current = database.load('team') ?? NO_TEAM;
    this.revision = database.load('teamRevision') ?? NO_STREAM;
    this.announced = this.revision;

    let saved = this.revision;
    database.beforeCommit(() => {
      if (saved === this.revision) return;
      database.save('team', this.current);
      database.save('teamRevision', this.revision);
      saved = this.revision;
    });
  }

  apply(event: StoredEvent): void {
    if (event.stream !== TEAM_STREAM) return;
    this.current = evolveTeam(this.current, event as StoredEvent & TeamEvent, event.metadata.at);
    this.revision = event.revision;
  }

  announce(): void {
    if (this.announced === this.revision) return;
    this.announced = this.revision;
    this.changes.emit();
  }
}
