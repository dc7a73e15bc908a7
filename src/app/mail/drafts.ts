// A mail that is still being written, as an editor shows and checks it. Nothing is saved.
import { optionalAudienceId } from '../../domain/audience/reference.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { badInput, within } from '../../domain/common/refusal.ts';
import { checkDetailTemplates } from '../../domain/content/detail.ts';
import type { VehicleInput } from '../../domain/experience/input.ts';
import { effectiveDetail } from '../../domain/experience/vehicle.ts';
import { validVehicle } from '../../domain/experience/vehicle-input.ts';
import { checkArrangementFits } from '../../domain/mail/arrangement.ts';
import { isOwnMail } from '../../domain/mail/body.ts';
import { validData } from '../../domain/transactional/data.ts';
import { textFrom } from '../../providers/mail-text.ts';
import type { Caller } from '../access/permissions.ts';
import type { ContentDeps } from '../decisions/content.ts';
import { tryoutOf } from '../journeys/draft.ts';
import { sampleVariables } from '../journeys/sample-trigger.ts';
import { type AddresseeDeps, addresseeFor } from '../outbox/addressee.ts';
import { readerOf } from '../outbox/wording.ts';
import { type Identity, profileToPreview } from '../profiles/lookup.ts';
import type { Basics, Uses } from '../services.ts';
import { type CheckDeps, checksOf } from './checks.ts';
import { membersOf, ofCall, ofJourney } from './occasion.ts';
import { renderMail, unsaved } from './render.ts';

export type PreviewDeps = AddresseeDeps & ContentDeps & Uses<'hashKey' | 'hasPublicUrl'>;

interface Draft {
  readonly vehicle: VehicleInput;
  readonly journey?: string | null;
  readonly transactional?: boolean | null;
}

export interface MailPreviewInput extends Draft {
  readonly identity?: Identity | null;
  readonly data?: unknown;
  readonly samples?: boolean | null;
}

export interface MailChecksInput extends Draft {
  readonly audience?: string | null;
}

function read(app: Basics, caller: Caller, input: Draft) {
  const catalog = app.read(caller);
  const vehicle = within('vehicle', () => validVehicle(input.vehicle, app.contextFor(caller)));
  if (!isOwnMail(vehicle)) throw badInput('vehicle', 'This is not a mail that Baton sends.');
  return { vehicle, journey: input.journey && get(catalog, 'journeys', input.journey, 'journey') };
}

/** Its links are not tracked, and those to unsubscribe and to view it belong to nobody. */
export async function previewMailContent(
  app: PreviewDeps,
  caller: Caller,
  input: MailPreviewInput,
) {
  const { vehicle, journey } = read(app, caller, input);
  // Here a fault is still named by its block, and not by a line of the compiled HTML.
  within('vehicle', () => checkDetailTemplates(effectiveDetail(vehicle)));
  within('vehicle', () => checkArrangementFits(app.catalog, vehicle));
  const profile = profileToPreview(app, caller, input.identity);
  const reader = await readerOf(app, await addresseeFor(app, profile, vehicle));
  const variables = {
    ...(journey && (await sampleVariables(app, tryoutOf(app, caller, journey), reader))),
    ...(input.data != null && { data: validData(input.data, app.limits) }),
  };

  const isMarketing = !(input.transactional ?? input.data != null);
  const links = { key: app.hashKey, publicUrl: app.publicUrl, profileId: '', messageId: '' };
  const isEditing = input.samples === true;
  const { content } = await within('vehicle', () =>
    renderMail(app, reader, unsaved(vehicle), {
      variables,
      links: isMarketing ? links : undefined,
      isEditing,
      showsEveryBlock: isEditing && !input.identity,
    }),
  );
  return content;
}

export async function previewMail(app: PreviewDeps, caller: Caller, input: MailPreviewInput) {
  const content = await previewMailContent(app, caller, input);
  const [subject, preheader, html, text] = ['subject', 'preheader', 'html', 'text'].map((key) => {
    const value = content[key];
    return typeof value === 'string' && value ? value : undefined;
  });
  return { subject, preheader, html, text: text ?? textFrom(html ?? '') };
}

export function checksOfDraft(app: CheckDeps, caller: Caller, input: MailChecksInput) {
  const { vehicle, journey } = read(app, caller, input);
  if (journey) return checksOf(app, caller, ofJourney(vehicle, !input.transactional, journey));
  if (input.transactional) return checksOf(app, caller, ofCall(vehicle));

  const recipients = membersOf(optionalAudienceId(app.catalog, 'audience', input.audience));
  return checksOf(app, caller, { vehicle, isMarketing: true, variables: [], recipients });
}
