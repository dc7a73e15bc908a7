import type { Activity } from '../../domain/activity/activity.ts';
import { normalizeActivity } from '../../domain/activity/normalize.ts';
import { conflict } from '../../domain/common/refusal.ts';
import { holderOf } from '../../domain/identity/graph.ts';
import { BOUNCE_RETRACTED } from '../../domain/profile/consent.ts';
import { anchorOf, checkAddress } from '../../domain/profile/edit.ts';
import { currentIdentifier, type Profile } from '../../domain/profile/profile.ts';
import { isBounce } from '../../domain/suppression/reasons.ts';
import { type Suppression, suppressionsUnder } from '../../domain/suppression/suppression.ts';
import type { Caller } from '../access/permissions.ts';
import { arrivalFrom } from '../collection/arrival.ts';
import { BY_HAND, type EditDeps, logEdit } from '../profiles/edit.ts';
import { type Entry, spelled } from './list.ts';

const ORIGIN = { source: BY_HAND, edit: { action: 'edit' } } as const;

/** Takes back one opt-out or bounce, and grants nothing. Answers whether there was one. */
export async function liftSuppression(
  app: EditDeps,
  caller: Caller,
  typed: string,
  reason: Entry['reason'],
): Promise<boolean> {
  app.authorize(caller, 'administer');
  if (reason === 'STOP') throw conflict('Only a START from that phone lifts its STOP.', 'reason');
  await app.models.runner.caughtUp();

  const { people } = app.models.profiles;
  const address = spelled(app, checkAddress(typed, 'address'));
  const key = app.keyOf('email', address);
  const lifted = suppressionsUnder(people, key).find((each) => each.reason === reason);
  caller.onOutcome?.(lifted !== undefined);
  if (!lifted) return false;

  const profile = holderOf(people, key);
  if (!profile) {
    const message = 'Baton knows nobody with this address now. Only their own sign-up lifts this.';
    throw conflict(message, 'address');
  }
  const activity = isBounce(reason)
    ? bounceRetracted(app, profile, address, lifted)
    : optOutLifted(app, profile, lifted);
  await logEdit(app, caller, activity, { profileId: profile.id, action: 'lift', fields: [] });
  return true;
}

function optOutLifted(app: EditDeps, profile: Profile, { at }: Suppression): Activity {
  const { kind, value } = anchorOf(profile);
  const event = { event: 'custom', name: 'opt-out-lifted', passive: true, [kind]: value };
  return { ...normalizeActivity(event, arrivalFrom(app, ORIGIN)), liftsOptOutOf: at };
}

function bounceRetracted(app: EditDeps, profile: Profile, email: string, { at }: Suppression) {
  const event = { event: 'custom', name: BOUNCE_RETRACTED, passive: true, email };
  // Seeing a former address now would put it back in use.
  const isInUse = currentIdentifier(profile, 'email')?.value === email;
  const time = isInUse ? Math.max(at, app.clock.now()) : at;
  return { ...normalizeActivity(event, arrivalFrom(app, ORIGIN)), time };
}
