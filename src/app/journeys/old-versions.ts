import type { Catalog } from '../../domain/catalog/catalog.ts';
import { allLive, deletedSince } from '../../domain/catalog/lookup.ts';
import { inUse } from '../../domain/common/refusal.ts';
import { isRunning } from '../../domain/journey/journey.ts';
import { audiencesAskedByRuns } from '../../domain/journey/ownership.ts';
import type { Basics, Reads } from '../services.ts';

/** The catalog knows only a journey's latest version, and open runs still go by their own. */
export function checkRunsKeepTheirAudiences(app: Basics & Reads<'journeys'>, next: Catalog): void {
  const deleted = deletedSince(next, app.catalog, 'audiences');
  if (deleted.length === 0) return;
  const { history, runs } = app.models.journeys;

  for (const { id, name, stoppedVersion } of allLive(next, 'journeys').filter(isRunning)) {
    const { openByVersion } = runs.countsOf(id);
    for (const version of history.versionsOf(id).slice(stoppedVersion)) {
      const asked = openByVersion[version.number] ? audiencesAskedByRuns(version) : [];
      const used = deleted.find((audience) => asked.includes(audience.id));
      if (!used) continue;
      const runsOfVersion = `${name}, in the open runs of version ${version.number}`;
      throw inUse(`"${used.name}"`, [{ kind: 'journey', id, name: runsOfVersion }]);
    }
  }
}
