import { isUnderWay } from '../../domain/broadcast/broadcast.ts';
import type { Entity } from '../../domain/catalog/entity.ts';
import { allLive, ancestorsOf } from '../../domain/catalog/lookup.ts';
import type { Instant } from '../../domain/common/time.ts';
import { isPublished } from '../../domain/experience/experience.ts';
import { isRunning } from '../../domain/journey/journey.ts';
import type { OwnerKind } from '../../domain/results/earners.ts';
import { hasClosed } from '../../domain/trigger/opening.ts';
import type { Caller } from '../access/permissions.ts';
import { upcomingOf } from '../broadcasts/broadcasts.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'broadcasts'>;

export type LiveStatus = 'LIVE' | 'SCHEDULED' | 'PAUSED';

export interface LiveItem extends Pick<Entity, 'id' | 'name'> {
  readonly kind: OwnerKind;
  readonly status: LiveStatus;
  readonly nextAt?: Instant;
}

/** What reaches people now, or will without another publish or start. */
export function whatIsLive(app: Deps, caller: Caller): LiveItem[] {
  const catalog = app.read(caller);
  const now = app.clock.now();
  const item = (kind: OwnerKind, { id, name }: Entity, startsAt: Instant | null | undefined) =>
    startsAt != null && startsAt > now
      ? ({ kind, id, name, status: 'SCHEDULED', nextAt: startsAt } as const)
      : ({ kind, id, name, status: 'LIVE' } as const);
  const paused = (kind: OwnerKind, { id, name }: Entity) =>
    ({ kind, id, name, status: 'PAUSED' }) as const;

  // A campaign starts with its earliest experience.
  const published = new Map<string, LiveItem>();
  const experiences = allLive(catalog, 'experiences')
    .filter((each) => isPublished(each) && !hasClosed(each, now))
    .sort((a, b) => (a.startDate ?? 0) - (b.startDate ?? 0));
  for (const experience of experiences) {
    const { campaign } = ancestorsOf(catalog, experience);
    const each = item(
      campaign ? 'CAMPAIGN' : 'EXPERIENCE',
      campaign ?? experience,
      experience.startDate,
    );
    if (!published.has(each.id)) published.set(each.id, each);
  }

  const journeys = allLive(catalog, 'journeys')
    .filter(isRunning)
    .map((each) =>
      each.status === 'PAUSED' ? paused('JOURNEY', each) : item('JOURNEY', each, now),
    );
  const broadcasts = allLive(catalog, 'broadcasts')
    .filter(isUnderWay)
    .map((each) =>
      each.state === 'PAUSED'
        ? paused('BROADCAST', each)
        : item('BROADCAST', each, upcomingOf(app, each)?.startsAt),
    );
  return [...published.values(), ...journeys, ...broadcasts];
}
