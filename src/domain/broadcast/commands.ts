// Making and editing a broadcast. Its variants are experiences, made and changed along with it.

import { usableAudienceId } from '../audience/reference.ts';
import type { Command, Context } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import {
  boundedList,
  expectVersion,
  LABEL_LENGTH_MAX,
  type Patch,
  patched,
  required,
  updateEvents,
  validDescription,
} from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, freeSlug, newNaming } from '../catalog/naming.ts';
import { badInput, conflict, within } from '../common/refusal.ts';
import type { VehicleInput } from '../experience/input.ts';
import { onDemandCreated } from '../experience/on-demand.ts';
import type { Vehicle } from '../experience/vehicle.ts';
import { validVehicle, vehicleAsInput } from '../experience/vehicle-input.ts';
import { hasHtmlBody } from '../mail/body.ts';
import { optionalTopicId } from '../topic/commands.ts';
import {
  type Broadcast,
  type BroadcastTest,
  isOver,
  isRecurring,
  type OccurrenceRef,
} from './broadcast.ts';
import { type ScheduleInput, validSchedule } from './schedule.ts';
import { validTest } from './test.ts';
import { variantsOfBroadcast } from './variants.ts';

const LETTERS = 'ABCDEFGH';

export interface BroadcastInput extends NamingInput {
  readonly description?: string | null;
  readonly audience: string;
  readonly topic?: string | null;
  readonly variants: readonly VehicleInput[];
  readonly test?: BroadcastTest | null;
  readonly schedule?: ScheduleInput | null;
}

export function createBroadcast(
  input: BroadcastInput,
  unopenedOf: OccurrenceRef | null = null,
): Command {
  return (context) => {
    const { catalog, now } = context;
    const naming = newNaming(catalog, 'broadcasts', input);
    const vehicles = validVariants(input.variants, context);
    const topicId = optionalTopicId(catalog, input.topic);
    const variants = variantEvents(context, { ...naming, topicId, experienceIds: [] }, vehicles);

    const data = {
      ...naming,
      description: validDescription(input.description),
      audienceId: usableAudienceId(catalog, 'audience', input.audience),
      topicId,
      experienceIds: variants.ids,
      test: within('test', () => validTest(input.test)),
      schedule: within('schedule', () => validSchedule(input.schedule, now)),
      unopenedOf,
    };
    return [{ type: 'BroadcastCreated', subject: context.newId(), data }, ...variants.events];
  };
}

/** `variants` replaces them by position. New content reaches whoever has not had it yet. */
export function updateBroadcast(
  id: string,
  input: Patch<BroadcastInput>,
  expectedVersion?: number | null,
): Command {
  return (context) => {
    const { catalog, now } = context;
    const broadcast = get(catalog, 'broadcasts', id);
    expectVersion(broadcast, expectedVersion);

    const naming = changedNaming(catalog, 'broadcasts', broadcast, input);
    const current = variantsOfBroadcast(catalog, broadcast).map(({ vehicle }) => vehicle);
    const vehicles = patched(current, input.variants, (variants) =>
      validVariants(required('variants', variants), context),
    );
    const topicId = patched(broadcast.topicId, input.topic, (topic) =>
      topic === broadcast.topicId ? topic : optionalTopicId(catalog, topic),
    );
    const variants = variantEvents(context, { ...broadcast, ...naming, topicId }, vehicles);

    const events = updateEvents('BroadcastUpdated', broadcast, {
      ...naming,
      description: patched(broadcast.description, input.description, validDescription),
      audienceId: patched(broadcast.audienceId, input.audience, (audience) =>
        audience === broadcast.audienceId
          ? audience
          : usableAudienceId(catalog, 'audience', required('audience', audience)),
      ),
      topicId,
      experienceIds: variants.ids,
      test: patched(broadcast.test, input.test, (test) => within('test', () => validTest(test))),
      schedule: patched(broadcast.schedule, input.schedule, (schedule) =>
        within('schedule', () => validSchedule(schedule, now)),
      ),
    });
    checkMayChange(context, broadcast, events[0]?.data ?? {});
    return [...events, ...variants.events];
  };
}

/** Who gets it and when is confirmed at a start, and cannot change for what has begun. */
function checkMayChange(context: Context, broadcast: Broadcast, change: Partial<Broadcast>): void {
  const { id, name, state } = broadcast;
  const { audienceId, topicId, experienceIds, test, schedule } = change;
  const isAsConfirmed = [audienceId, topicId, experienceIds, test, schedule].every(
    (x) => x === undefined,
  );
  if (state === 'DRAFT' || isAsConfirmed) return;

  const hasBegun = context.lastOccurrenceOf(id) !== undefined;
  const staysSeries = isRecurring(broadcast) && isRecurring({ ...broadcast, ...change });
  if (isOver(broadcast) || (hasBegun && (!staysSeries || experienceIds))) {
    throw conflict(`"${name}" has begun, or is over. Duplicate it to send it in another way.`);
  }
  if (state === 'ACTIVE') {
    throw conflict(
      `Pause "${name}" before changing its audience, topic, variants, test or schedule.`,
    );
  }
}

function validVariants(inputs: readonly VehicleInput[], context: Context): Vehicle[] {
  if (inputs.length === 0) throw badInput('variants', 'A broadcast needs at least one variant.');
  return boundedList('variants', inputs, LETTERS.length).map((input, index) =>
    within(`variants.${index}`, () => validVehicle(input, context)),
  );
}

function variantEvents(
  context: Context,
  {
    name,
    slug,
    topicId,
    experienceIds,
  }: Pick<Broadcast, 'name' | 'slug' | 'topicId' | 'experienceIds'>,
  vehicles: readonly Vehicle[],
) {
  const ids: readonly string[] = vehicles.map(
    (_, index) => experienceIds[index] ?? context.newId(),
  );
  const slugs = new Set<string>();

  const events = vehicles.flatMap((vehicle, index): ConfigEvent[] => {
    const [id = '', letter] = [ids[index], LETTERS[index]];
    const suffix = vehicles.length > 1 ? ` (${letter})` : '';
    const wanted = {
      name: name.slice(0, LABEL_LENGTH_MAX - suffix.length) + suffix,
      topicId,
      vehicle,
    };
    const existing = context.catalog.experiences.get(id);
    if (existing) return updateEvents('ExperienceUpdated', existing, wanted);

    const ownSlug = freeSlug(context.catalog, 'experiences', `${slug} ${letter}`, slugs);
    slugs.add(ownSlug);
    return [onDemandCreated(id, 'BROADCAST', { ...wanted, slug: ownSlug })];
  });

  for (const subject of experienceIds.slice(vehicles.length)) {
    events.push({ type: 'ExperienceDeleted', subject, data: {} });
  }
  return { ids, events };
}

function inputOf({ catalog }: Context, broadcast: Broadcast, label: string): BroadcastInput {
  const { name, description, audienceId, topicId, test } = broadcast;
  return {
    name: `${name.slice(0, LABEL_LENGTH_MAX - label.length - 3)} (${label})`,
    description,
    audience: audienceId,
    topic: topicId,
    variants: variantsOfBroadcast(catalog, broadcast).map(({ vehicle }) => vehicleAsInput(vehicle)),
    test,
  };
}

/** A draft like it. A single time is the original's alone. */
export function duplicateBroadcast(id: string): Command {
  return (context) => {
    const original = get(context.catalog, 'broadcasts', id);
    const schedule = isRecurring(original) ? original.schedule : null;
    const input = { ...inputOf(context, original, 'copy'), schedule };
    return createBroadcast(input, original.unopenedOf)(context);
  };
}

/** A draft for those who got its latest occurrence and have not opened it. It takes a test's winner. */
export function followUpBroadcast(id: string): Command {
  return (context) => {
    const original = get(context.catalog, 'broadcasts', id);
    const last = context.lastOccurrenceOf(original.id);
    if (!last) throw conflict(`"${original.name}" has not gone out yet.`, 'id');

    const isTracked = variantsOfBroadcast(context.catalog, original).every(({ vehicle }) =>
      hasHtmlBody(vehicle),
    );
    if (!isTracked) throw badInput('id', 'Only a mail with an HTML body shows who has opened it.');

    const input = inputOf(context, original, 'not opened');
    const winner = input.variants[original.experienceIds.indexOf(last.winnerId ?? '')];
    const variants = winner ? [winner] : input.variants;
    const unopenedOf = { broadcastId: original.id, scheduledAt: last.scheduledAt };
    return createBroadcast({ ...input, variants, test: null }, unopenedOf)(context);
  };
}
