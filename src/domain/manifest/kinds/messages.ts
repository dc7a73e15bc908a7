import { isOver } from '../../broadcast/broadcast.ts';
import { type BroadcastInput, createBroadcast, updateBroadcast } from '../../broadcast/commands.ts';
import { deleteBroadcast } from '../../broadcast/lifecycle.ts';
import { variantsOfBroadcast } from '../../broadcast/variants.ts';
import type { Command } from '../../catalog/context.ts';
import { conflict } from '../../common/refusal.ts';
import { confirmationMailOf } from '../../consent/confirmation-mail.ts';
import { createPool, deletePool, type PoolInput, updatePool } from '../../coupon/commands.ts';
import { updateExperience } from '../../experience/commands.ts';
import { deleteExperience } from '../../experience/lifecycle.ts';
import { replacingVehicle, vehicleAsInput } from '../../experience/vehicle-input.ts';
import {
  createMailPart,
  deleteMailPart,
  type MailPartInput,
  updateMailPart,
} from '../../mail/part-commands.ts';
import { createTopic, deleteTopic, type TopicInput, updateTopic } from '../../topic/commands.ts';
import { createTransactional, type TransactionalInput } from '../../transactional/commands.ts';
import { manifestKind, named, pick } from '../manifest.ts';

/**
 * Starting one is an act and no setting, so a manifest only ever makes a draft. A follow-up has
 * none, since it would lose the occurrence that narrows it, and go to its whole audience.
 */
export const BROADCASTS = manifestKind<'broadcasts', BroadcastInput>('broadcasts', {
  holds: ({ unopenedOf }) => unopenedOf === null,
  // By then its audience and its connection may be gone.
  isOver,
  describe: (broadcast, catalog) => ({
    ...pick(broadcast, 'name', 'description', 'test', 'schedule'),
    audience: broadcast.audienceId,
    topic: broadcast.topicId,
    variants: variantsOfBroadcast(catalog, broadcast).map(({ vehicle }) => vehicleAsInput(vehicle)),
  }),
  create: (manifest) => createBroadcast(named(manifest)),
  update: ({ id }, patch) => updateBroadcast(id, patch),
  remove: deleteBroadcast,
});

type TransactionalBody = TransactionalInput & { readonly confirmation: boolean };

export const TRANSACTIONAL = manifestKind<'experiences', TransactionalBody>('experiences', {
  holds: ({ origin }) => origin === 'CALL',
  describe: (message) => ({
    ...pick(message, 'name', 'description'),
    vehicle: vehicleAsInput(message.vehicle),
    confirmation: message.isConfirmation ?? false,
  }),
  fixed: ['confirmation'],
  create: (manifest) =>
    manifest.body.confirmation
      ? createConfirmationMail(named(manifest))
      : createTransactional(named(manifest)),
  update: ({ id }, patch) =>
    updateExperience(id, { ...patch, vehicle: patch.vehicle && replacingVehicle(patch.vehicle) }),
  remove: deleteExperience,
});

function createConfirmationMail(input: TransactionalInput): Command {
  return (context) => {
    const other = confirmationMailOf(context.catalog);
    if (other) throw conflict(`"${other.slug}" is the confirmation mail already.`, 'confirmation');
    return createTransactional(input, { isConfirmation: true })(context);
  };
}

export const MAIL_PARTS = manifestKind<'mailParts', MailPartInput>('mailParts', {
  describe: (part) => pick(part, 'name', 'description', 'kind', 'blocks'),
  fixed: ['kind'],
  create: (manifest) => createMailPart(named(manifest)),
  update: ({ id }, patch) => updateMailPart(id, patch),
  remove: deleteMailPart,
});

export const TOPICS = manifestKind<'topics', TopicInput>('topics', {
  describe: (topic) => pick(topic, 'name', 'description', 'optIn'),
  create: (manifest) => createTopic(named(manifest)),
  update: ({ id }, patch) => updateTopic(id, patch),
  remove: deleteTopic,
});

/** Codes are each server's own, or two would hand out the same one. */
export const COUPON_POOLS = manifestKind<'couponPools', PoolInput>('couponPools', {
  describe: (pool) => pick(pool, 'name', 'warnWhenLeft'),
  create: (manifest) => createPool(named(manifest)),
  update: ({ id }, patch) => updatePool(id, patch),
  remove: deletePool,
});
