import { channelOf } from '../../domain/channel/channel.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { within } from '../../domain/common/refusal.ts';
import type { VehicleInput } from '../../domain/experience/input.ts';
import { effectiveDetail } from '../../domain/experience/vehicle.ts';
import { validVehicle } from '../../domain/experience/vehicle-input.ts';
import { withUnsubscribeLink } from '../../domain/message/unsubscribe-link.ts';
import { emptyProfile } from '../../domain/profile/profile.ts';
import { validData } from '../../domain/transactional/data.ts';
import type { Caller } from '../access/permissions.ts';
import type { AddresseeDeps } from '../outbox/addressee.ts';
import { addresseeFor } from '../outbox/addressee.ts';
import { readerOf } from '../outbox/wording.ts';
import { getProfile, type Identity } from '../profiles/lookup.ts';
import type { Reads, Uses } from '../services.ts';
import { contentFor } from './content.ts';

type Deps = AddresseeDeps & Uses<'publicUrl'> & Reads<'items' | 'products' | 'sales'>;

/**
 * Content that is still being written, as a person would get it. It need not be complete.
 * With `data` it is a transactional message, which has no unsubscribe link.
 */
export async function previewContent(
  app: Deps,
  caller: Caller,
  input: VehicleInput,
  identity?: Identity | null,
  data?: unknown,
): Promise<JsonObject> {
  app.authorize(caller, 'read');
  const profile = identity ? getProfile(app, identity) : emptyProfile(-1, 'test');
  const vehicle = within('vehicle', () => validVehicle(input, app.contextFor(caller)));
  const extras = data == null ? {} : { data: validData(data, app.limits) };
  const draft = { experience: { vehicle }, attributes: effectiveDetail(vehicle) };

  const addressee = await addresseeFor(app, profile, vehicle);
  const { person } = addressee;
  const wording = vehicle.mode === 'send' ? (await readerOf(app, addressee)).wording : undefined;

  return within('vehicle', () => {
    if (extras.data || !channelOf(vehicle).isMail) {
      return contentFor(app, person, draft, {
        wording,
        extras,
        isPublic: vehicle.channel === 'web',
      });
    }

    const unsubscribeUrl = `${app.publicUrl}/links/unsubscribe/…`;
    return withUnsubscribeLink(
      contentFor(app, person, draft, { wording, extras: { unsubscribeUrl } }),
      unsubscribeUrl,
    );
  });
}
