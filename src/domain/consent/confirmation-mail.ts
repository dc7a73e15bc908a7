// The confirmation mail is a transactional message like any other, made when it is first needed.
import { textAt } from '../activity/activity.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Command, Context, Invariant } from '../catalog/context.ts';
import { allLive } from '../catalog/lookup.ts';
import { newNaming } from '../catalog/naming.ts';
import { badInput, conflict } from '../common/refusal.ts';
import type { Experience } from '../experience/experience.ts';
import { onDemandCreated } from '../experience/on-demand.ts';
import { effectiveDetail } from '../experience/vehicle.ts';
import { validVehicle } from '../experience/vehicle-input.ts';
import { mailConnections } from '../journey/starters/shop.ts';
import type { BlockInput } from '../mail/block.ts';
import { sourceDetail } from '../mail/source.ts';
import { paragraphs } from '../mail/starters.ts';

const LINK = 'data.confirmUrl';

const BLOCKS: readonly BlockInput[] = [
  { type: 'heading', text: 'Confirm your subscription' },
  paragraphs(
    'We were asked to send our emails to this address. Please confirm that you want them.',
  ),
  { type: 'button', label: 'Confirm subscription', url: `{{ ${LINK} }}`, align: 'left' },
  paragraphs('If that was not you, ignore this email and nothing will change.'),
];

type Surroundings = Pick<Context, 'catalog' | 'providerOf'>;

export function confirmationMailOf(catalog: Catalog): Experience | undefined {
  return allLive(catalog, 'experiences').find(({ isConfirmation }) => isConfirmation);
}

/** A connection with a from address of its own, or else one that a mail sends through with one. */
function senderFor(context: Surroundings) {
  const connections = mailConnections(context);
  const own = connections.find(({ settings }) => textAt(settings, 'from'));
  if (own) return { connection: own };

  for (const { vehicle } of allLive(context.catalog, 'experiences')) {
    const connection = connections.find(({ id }) => id === vehicle.connectionId);
    const from = textAt(effectiveDetail(vehicle), 'from');
    if (connection && from && !from.includes('{')) return { connection, from };
  }
  return undefined;
}

/** Why there is no confirmation mail, and none can be made. */
export function missingSender(context: Surroundings): string | undefined {
  if (confirmationMailOf(context.catalog) || senderFor(context)) return undefined;
  return mailConnections(context).length > 0
    ? 'No connection can send the confirmation mail. Give one of them a from address.'
    : 'No connection can send the confirmation mail. Add one that sends mail.';
}

/** Changes nothing if there is one. */
export const ensureConfirmationMail: Command = (context) => {
  if (confirmationMailOf(context.catalog)) return [];
  const sender = senderFor(context);
  if (!sender) throw conflict(missingSender(context) ?? '');

  const { connection, from } = sender;
  const detail = { subject: 'Confirm your subscription', blocks: BLOCKS, ...(from && { from }) };
  const vehicle = { provider: connection.providerId, connection: connection.id, detail };
  return [
    onDemandCreated(context.newId(), 'CALL', {
      ...newNaming(context.catalog, 'experiences', { name: 'Sign-up confirmation' }),
      description: 'Baton sends it when a sign-up has to be confirmed. It sees no profile fields.',
      vehicle: validVehicle(vehicle, context),
      isConfirmation: true,
    }),
  ];
};

export const checkConfirmationMail: Invariant = ({ catalog }, before) => {
  const mail = confirmationMailOf(catalog);
  if (!mail || (catalog.mailParts === before.mailParts && mail === confirmationMailOf(before)))
    return;
  if (JSON.stringify(sourceDetail(catalog, mail.vehicle)).includes(LINK)) return;
  throw badInput(
    'vehicle.detail',
    `"${mail.name}" needs a link to {{ ${LINK} }}, or nobody can confirm.`,
  );
};
