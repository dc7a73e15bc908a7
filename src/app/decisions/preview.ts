import { channelOf } from '../../domain/channel/channel.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { within } from '../../domain/common/refusal.ts';
import type { VehicleInput } from '../../domain/experience/input.ts';
import { effectiveDetail } from '../../domain/experience/vehicle.ts';
import { validVehicle } from '../../domain/experience/vehicle-input.ts';
import { isOwnMail } from '../../domain/mail/body.ts';
import { validData } from '../../domain/transactional/data.ts';
import type { Caller } from '../access/permissions.ts';
import { type PreviewDeps, previewMailContent } from '../mail/drafts.ts';
import { addresseeFor } from '../outbox/addressee.ts';
import { finishingOf } from '../outbox/compose.ts';
import { readerOf } from '../outbox/wording.ts';
import { type Identity, profileToPreview } from '../profiles/lookup.ts';
import { newDecisionId } from './among.ts';
import { contentFor } from './content.ts';

/**
 * Content that is still being written, as a person would get it. It need not be complete.
 * With `data` it is a transactional message, which has no unsubscribe link.
 */
export async function previewContent(
  app: PreviewDeps,
  caller: Caller,
  input: VehicleInput,
  identity?: Identity | null,
  data?: unknown,
): Promise<JsonObject> {
  app.authorize(caller, 'read');
  const profile = profileToPreview(app, caller, identity);
  const vehicle = within('vehicle', () => validVehicle(input, app.contextFor(caller)));
  if (isOwnMail(vehicle))
    return previewMailContent(app, caller, { vehicle: input, identity, data });

  const extras = data == null ? {} : { data: validData(data, app.limits) };
  const draft = { experience: { vehicle }, attributes: effectiveDetail(vehicle) };

  const addressee = await addresseeFor(app, profile, vehicle);
  const { person } = addressee;
  const wording = vehicle.mode === 'send' ? (await readerOf(app, addressee)).wording : undefined;

  const isPublic = vehicle.channel === 'web';
  return within('vehicle', () => {
    const content = contentFor(app, person, draft, { wording, extras, isPublic });
    const finishing = finishingOf(app, data == null, { messageId: newDecisionId(person.now) });
    return channelOf(vehicle).finish?.(content, finishing) ?? content;
  });
}
