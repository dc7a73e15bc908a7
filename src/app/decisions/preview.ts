import type { JsonObject } from '../../domain/common/json.ts';
import { within } from '../../domain/common/refusal.ts';
import { effectiveDetail } from '../../domain/experience/vehicle.ts';
import { type VehicleInput, validVehicle } from '../../domain/experience/vehicle-input.ts';
import { withUnsubscribeLink } from '../../domain/message/unsubscribe-link.ts';
import { emptyProfile } from '../../domain/profile/profile.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import { addresseeFor } from '../outbox/addressee.ts';
import { readerOf } from '../outbox/wording.ts';
import { getProfile, type Identity } from '../profiles/lookup.ts';
import { contentFor } from './content.ts';

/** Content that is still being written, as a person would get it. It need not be complete. */
export async function previewContent(
  app: App,
  caller: Caller,
  input: VehicleInput,
  identity?: Identity | null,
): Promise<JsonObject> {
  app.authorize(caller, 'read');
  const profile = identity ? getProfile(app, identity) : emptyProfile(-1, 'test');
  const vehicle = within('vehicle', () => validVehicle(input, app.contextFor(caller)));
  const draft = { experience: { vehicle }, attributes: effectiveDetail(vehicle) };

  const addressee = await addresseeFor(app, profile, vehicle.channel);
  const { person } = addressee;
  const wording = vehicle.mode === 'send' ? (await readerOf(app, addressee)).wording : undefined;

  return within('vehicle', () => {
    if (vehicle.channel !== 'email') {
      return contentFor(app, person, draft, { wording, isPublic: vehicle.channel === 'web' });
    }

    const unsubscribeUrl = `${app.publicUrl}/links/unsubscribe/…`;
    return withUnsubscribeLink(
      contentFor(app, person, draft, { wording, extras: { unsubscribeUrl } }),
      unsubscribeUrl,
    );
  });
}
