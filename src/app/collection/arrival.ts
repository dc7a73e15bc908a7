import type { Origin } from '../../domain/activity/activity.ts';
import type { Arrival } from '../../domain/activity/normalize.ts';
import type { Basics } from '../services.ts';

export function arrivalFrom({ clock, catalog, limits }: Basics, origin: Origin): Arrival {
  return { now: clock.now(), timeZone: catalog.settings.timeZone, limits, origin };
}
