import type { PassedOverLog } from '../../projections/profiles/passed-over-log.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';

export function passedOver(
  app: Basics & Reads<'profiles'>,
  caller: Caller,
): Pick<PassedOverLog, 'recent' | 'peopleWithoutAddress'> {
  app.authorize(caller, 'seePeople');
  const { recent, peopleWithoutAddress } = app.models.profiles.passedOver;
  return { recent, peopleWithoutAddress };
}
