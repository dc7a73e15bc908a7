import type { Origin } from '../../domain/activity/activity.ts';
import type { Arrival } from '../../domain/activity/normalize.ts';
import type { App } from '../app.ts';

export function arrivalFrom({ clock, catalog, limits }: App, origin: Origin): Arrival {
  return { now: clock.now(), timeZone: catalog.settings.timeZone, limits, origin };
}
