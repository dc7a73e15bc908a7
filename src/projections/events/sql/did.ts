import { DAY_MS, type Instant } from '../../../domain/common/time.ts';
import type { Pick } from '../../../domain/report/pick.ts';
import type { Bitset } from '../../../domain/rules/columns/bitset.ts';
import type { Did, EventPick } from '../../../domain/rules/rule.ts';
import type { Asker } from '../duck.ts';
import { peopleIn, pickedSql } from './picks.ts';
import { Query, whole } from './query.ts';

/** The people for whom the rule holds. If it holds with no event at all, those for whom it fails. */
export function didPeople(
  asker: Asker,
  { match, atLeast, atMost, withinDays, followedBy, notFollowedBy }: Did,
  now: Instant,
  pickOf: (pick: EventPick) => Pick,
): Promise<Bitset> {
  const query = new Query();
  const inWindow = withinDays === undefined ? 'true' : `time > ${whole(now - withinDays * DAY_MS)}`;
  const picked = (pick: EventPick) => pickedSql(pickOf(pick), {}, query, inWindow);
  // An event is followed by another exactly if the last of those is later.
  const lastOf = (pick: EventPick, name: string) =>
    `LEFT JOIN (SELECT person, max(time) AS ${name} FROM ${picked(pick)} GROUP BY person) USING (person)`;

  const counted = `${picked(match)}
    ${followedBy ? lastOf(followedBy, 'wanted') : ''}
    ${notFollowedBy ? lastOf(notFollowedBy, 'unwanted') : ''}
    WHERE ${followedBy ? 'time < wanted' : 'true'}
    AND ${notFollowedBy ? '(time < unwanted) IS NOT TRUE' : 'true'}`;
  if (atLeast === 1 && atMost === undefined) {
    return peopleIn(asker, `SELECT person FROM ${counted}`, query);
  }

  const fits = `count(*) >= ${whole(atLeast)}
    AND ${atMost === undefined ? 'true' : `count(*) <= ${whole(atMost)}`}`;
  const having = atLeast === 0 ? `NOT (${fits})` : fits;
  return peopleIn(asker, `SELECT person FROM ${counted} GROUP BY person HAVING ${having}`, query);
}
