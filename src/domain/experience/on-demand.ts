// Experiences that a broadcast, a call or a journey sets off. They have content, and no targeting of their own.

import { isUnderWay } from '../broadcast/broadcast.ts';
import { broadcastOf, variantsOfBroadcast } from '../broadcast/variants.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Invariant } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { allLive, find } from '../catalog/lookup.ts';
import { sameJson } from '../common/json.ts';
import { badInput, conflict } from '../common/refusal.ts';
import { isCurrentMessage, journeyOf } from '../journey/ownership.ts';
import { BLANK_CONTENT } from './content.ts';
import { type Experience, isPublished, type OriginKind } from './experience.ts';

const NOUNS = {
  BROADCAST: "a broadcast's variant",
  CALL: 'a transactional message',
  JOURNEY: "a journey's step",
};

const TARGETING = ['audienceId', 'cap', 'waitMinutes', 'afterId', 'startDate', 'endDate'] as const;

export function onDemandCreated(
  subject: string,
  origin: OriginKind,
  fields: Pick<Experience, 'name' | 'slug' | 'vehicle'> &
    Partial<Pick<Experience, 'description' | 'isTransactional' | 'isConfirmation' | 'topicId'>>,
): ConfigEvent {
  const data = { ...BLANK_CONTENT, stageId: null, position: 0, ...fields, origin };
  return { type: 'ExperienceCreated', subject, data };
}

/** Whether people can get it, now or later, without another step by an editor. */
export function isInUse(catalog: Catalog, experience: Experience): boolean {
  if (experience.origin === 'AUDIENCE') return isPublished(experience);
  if (experience.origin === 'CALL') return isLive(experience);
  if (experience.origin === 'JOURNEY') return isCurrentMessage(catalog, experience);
  const broadcast = broadcastOf(catalog, experience.id);
  return broadcast !== undefined && isUnderWay(broadcast);
}

/** So that a publish, a move, an edit or a restore need not each know of them. */
export const checkOnDemandExperiences: Invariant = ({ catalog }, before) => {
  for (const experience of allLive(catalog, 'experiences')) {
    const earlier = before.experiences.get(experience.id);
    if (experience === earlier) continue;

    const awaited = catalog.experiences.get(experience.afterId ?? '');
    if (awaited && awaited.origin !== 'AUDIENCE') {
      throw badInput('after', `"${awaited.name}" is ${NOUNS[awaited.origin]}, which none follows.`);
    }
    if (experience.origin === 'AUDIENCE') continue;

    const what = `"${experience.name}" is ${NOUNS[experience.origin]}`;
    checkHasNoTargeting(what, experience);
    if (experience.origin === 'BROADCAST') checkVariant(catalog, experience);
    if (experience.origin === 'JOURNEY') checkChangesWithJourney(what, experience, catalog, before);

    // What is queued was checked for one channel's address and consent.
    const isRerouted = earlier && earlier.vehicle.channel !== experience.vehicle.channel;
    if (isRerouted && isInUse(before, earlier)) {
      throw badInput('vehicle', `${what} in use, so its channel cannot change.`);
    }
  }
};

function checkHasNoTargeting(what: string, experience: Experience): void {
  const { status, stageId, vehicle } = experience;
  if (vehicle.mode !== 'send') {
    throw badInput(
      'vehicle',
      `${what}, so it needs a provider that sends mail, texts, push or webhooks.`,
    );
  }
  if (status !== 'ON_DEMAND') throw conflict(`${what}, and needs no publish.`, 'id');
  if (stageId !== null) throw badInput('stage', `${what}, and belongs in no stage.`);

  const field = TARGETING.find((each) => !sameJson(experience[each], BLANK_CONTENT[each]));
  const name = field?.replace(/Id$/, '');
  if (name) throw badInput(name, `${what}, and has no "${name}" of its own.`);
}

/** The draft holds its content, and the next publish would undo any other change. */
function checkChangesWithJourney(what: string, { id }: Experience, now: Catalog, before: Catalog) {
  if (journeyOf(now, id) !== journeyOf(before, id)) return;
  throw conflict(`${what}. Change it in its journey, and publish that.`, 'id');
}

function checkVariant(catalog: Catalog, { id, name, vehicle }: Experience): void {
  const broadcast = find(catalog, 'broadcasts', broadcastOf(catalog, id)?.id ?? '');
  if (!broadcast) throw conflict(`"${name}" can only come back with its broadcast.`, 'id');

  const others = variantsOfBroadcast(catalog, broadcast);
  if (others.every((other) => other.vehicle.channel === vehicle.channel)) return;
  throw badInput('variants', 'The variants of a broadcast must all be on one channel.');
}
