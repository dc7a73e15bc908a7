import type { Activity } from '../activity/activity.ts';
import type { KeyOf } from '../activity/identifiers.ts';
import { IDENTIFIER_KINDS } from '../activity/schema.ts';
import { emptyProfile, type Profile } from './profile.ts';

/** The row of a profile that is in no read model. */
const NO_ROW = -1;

/**
 * All that an unproven browser may learn from: the events that named its cookie, and what it was
 * shown. It has the cookie's id, so a holdout treats it alike whoever it names.
 */
export function emptyView(cookieKey: string): Profile {
  return emptyProfile(NO_ROW, cookieKey);
}

export function isView({ row }: Profile): boolean {
  return row === NO_ROW;
}

/** A view holds the latest identifier of each kind that its events gave, believed or not. */
export function seeIdentifiers(view: Profile, { identifiers, time }: Activity, keyOf: KeyOf): void {
  for (const kind of IDENTIFIER_KINDS) {
    const value = identifiers[kind];
    const held = view.identifiers.find((each) => each.kind === kind);
    if (value === undefined || (held && held.lastSeen > time)) continue;

    const key = held?.value === value ? held.key : keyOf(kind, value);
    const seen = { kind, value, key, firstSeen: held?.firstSeen ?? time, lastSeen: time };
    view.identifiers = [...view.identifiers.filter((each) => each !== held), seen];
  }
}
