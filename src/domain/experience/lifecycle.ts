import { isActive } from '../audience/audience.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Command, Context } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { expectVersion, oneOf, updateEvents } from '../catalog/input.ts';
import { ancestorsOf, experiencesOf, find, get, getAny } from '../catalog/lookup.ts';
import { restoredSlug } from '../catalog/naming.ts';
import { nextPosition, reorderEvents } from '../catalog/ordering.ts';
import { audiencesOf } from '../catalog/references.ts';
import { badInput, conflict } from '../common/refusal.ts';
import { chosenConnectionId } from '../connection/reference.ts';
import { rankRestored, rankToKeep } from '../prioritization/kept-rank.ts';
import { checkIsNoLateVariant, variantSetFor } from '../trigger/variant-choice.ts';
import { patchedDates } from './content.ts';
import { type Experience, isPublished, RECIPIENTS, type Recipients } from './experience.ts';
import type { DatesInput } from './input.ts';

export interface PublishInput extends DatesInput {
  readonly recipients?: string | null;
  /** For one that is not published. Omitting `recipients` never widens one that is. */
  readonly defaultRecipients?: Recipients;
  /** Whether a message is a variant of those like it in its stage. */
  readonly variant?: boolean | null;
  /** Names its set of variants outright. */
  readonly variantSet?: string | null;
}

/** What is omitted stays as it was. */
export function publishExperience(
  id: string,
  input: PublishInput = {},
  expectedVersion?: number | null,
): Command {
  return (context) => {
    const { catalog } = context;
    const experience = get(catalog, 'experiences', id);
    expectVersion(experience, expectedVersion);

    const dates = patchedDates(experience, input);
    const unstated = (!isPublished(experience) && input.defaultRecipients) || experience.recipients;
    const recipients = oneOf('recipients', input.recipients ?? unstated, RECIPIENTS);
    const variantSet = input.variantSet ?? variantSetFor(context, experience, input.variant);
    const data = { ...dates, recipients, variantSet };
    const isSame = updateEvents('Published', experience, data).length === 0;
    if (isSame && isPublished(experience)) return [];

    checkNothingIsGone(catalog, experience);
    if ((input.variant ?? input.variantSet) == null)
      checkIsNoLateVariant(context, { ...experience, ...dates });
    return [
      ...connecting(experience, context),
      { type: 'Published', subject: experience.id, data },
    ];
  };
}

/** A draft may be older than its provider's only connection. */
export function connecting(experience: Experience, { catalog }: Context): ConfigEvent[] {
  const { vehicle } = experience;
  const connectionId =
    vehicle.connectionId ?? chosenConnectionId(catalog, vehicle.providerId, null);
  return updateEvents('ExperienceUpdated', experience, { vehicle: { ...vehicle, connectionId } });
}

export function unpublishExperience(id: string): Command {
  return ({ catalog }) => {
    const experience = get(catalog, 'experiences', id);
    if (experience.origin === 'AUDIENCE') return unpublishing(experience);
    const remedy = {
      CALL: 'delete it',
      BROADCAST: 'pause or cancel its broadcast',
      JOURNEY: 'pause or stop its journey',
    }[experience.origin];
    throw conflict(`"${experience.name}" is never published. To stop it, ${remedy}.`, 'id');
  };
}

export function deleteExperience(id: string): Command {
  return ({ catalog }) => {
    const experience = get(catalog, 'experiences', id);
    const data = rankToKeep(catalog, ancestorsOf(catalog, experience).stage, experience);
    return [
      ...unpublishing(experience),
      { type: 'ExperienceDeleted', subject: experience.id, data },
    ];
  };
}

/** It comes back unpublished, and as an orphan if its stage has gone meanwhile. */
export function restoreExperience(id: string): Command {
  return ({ catalog }) => {
    const experience = getAny(catalog, 'experiences', id);
    if (isLive(experience)) return [];

    const { stage } = ancestorsOf(catalog, experience);
    const slug = restoredSlug(catalog, 'experiences', experience);
    return [
      { type: 'ExperienceRestored', subject: experience.id, data: { slug } },
      ...rankRestored(catalog, stage, experience),
      ...(stage && !isLive(stage) ? detaching(experience, stage.id) : []),
    ];
  };
}

/** Puts it last in a stage of any campaign. A published experience stays published. */
export function moveExperience(
  id: string,
  stage: string,
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const experience = get(catalog, 'experiences', id);
    expectVersion(experience, expectedVersion);

    const stageId = get(catalog, 'stages', stage, 'stage').id;
    if (stageId === experience.stageId) return [];

    const position = nextPosition(experiencesOf(catalog, stageId));
    return [{ type: 'ExperienceMoved', subject: experience.id, data: { stageId, position } }];
  };
}

export function detachExperience(id: string): Command {
  return ({ catalog }) => {
    const experience = get(catalog, 'experiences', id);
    return experience.stageId === null ? [] : detaching(experience, null);
  };
}

export function reorderExperiences(stage: string, ids: readonly string[]): Command {
  return ({ catalog }) => {
    const siblings = experiencesOf(catalog, get(catalog, 'stages', stage, 'stage').id);
    return reorderEvents('ExperienceReordered', siblings, ids);
  };
}

/** Unpublishes first: an orphan must not start serving to everyone. */
export function detaching(experience: Experience, formerStageId: string | null): ConfigEvent[] {
  return [
    ...unpublishing(experience),
    { type: 'ExperienceDetached', subject: experience.id, data: { formerStageId } },
  ];
}

function unpublishing(experience: Experience): ConfigEvent[] {
  return isPublished(experience) ? [{ type: 'Unpublished', subject: experience.id, data: {} }] : [];
}

/** Something restored may refer to what was deleted, or expired, while it was away. */
function checkNothingIsGone(catalog: Catalog, experience: Experience): void {
  const { campaign } = ancestorsOf(catalog, experience);
  const audienceIds = [experience.audienceId, ...(campaign ? audiencesOf(catalog, campaign) : [])];

  for (const audienceId of audienceIds.filter((each) => each !== null)) {
    const audience = catalog.audiences.get(audienceId);
    if (isActive(audience)) continue;

    throw badInput(
      'audience',
      `"${experience.name}" cannot be published: the audience "${audience?.name}" is deleted ` +
        'or has expired.',
    );
  }

  if (experience.afterId !== null && !find(catalog, 'experiences', experience.afterId)) {
    throw badInput('after', `"${experience.name}" waits for an experience that is deleted.`);
  }
}
