// A send step is published as an experience, so that records, results and caps work as for any other.
import type { Catalog } from '../catalog/catalog.ts';
import type { Context } from '../catalog/context.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { LABEL_LENGTH_MAX, updateEvents } from '../catalog/input.ts';
import { freeSlug } from '../catalog/naming.ts';
import { chosenConnectionId } from '../connection/reference.ts';
import { onDemandCreated } from '../experience/on-demand.ts';
import type { Journey, JourneyMessage } from './journey.ts';
import { messageOf } from './ownership.ts';
import { labelOf, type SendStep, stepsOfKind } from './step.ts';

function contentOf(catalog: Catalog, journey: Journey, step: SendStep) {
  const { providerId, connectionId } = step.vehicle;
  const vehicle = {
    ...step.vehicle,
    connectionId: connectionId ?? chosenConnectionId(catalog, providerId, null),
  };
  const name = `${journey.name}: ${labelOf(step)}`.slice(0, LABEL_LENGTH_MAX);
  return { name, topicId: step.topicId ?? null, vehicle };
}

/** Gives each of the draft's send steps its experience, with the draft's content. */
export function publishMessages(
  { catalog, newId }: Pick<Context, 'catalog' | 'newId'>,
  journey: Journey,
) {
  const messages: JourneyMessage[] = [...journey.messages];
  const slugs = new Set<string>();

  const events = stepsOfKind(journey.steps, 'send').flatMap((step): ConfigEvent[] => {
    const content = contentOf(catalog, journey, step);
    const existing = messageOf(catalog, journey, step);
    if (existing) return updateEvents('ExperienceUpdated', existing, content);

    const experienceId = newId();
    const slug = freeSlug(catalog, 'experiences', `${journey.slug} ${step.id}`, slugs);
    slugs.add(slug);
    messages.push({ stepId: step.id, experienceId });
    const isTransactional = step.transactional || undefined;
    return [onDemandCreated(experienceId, 'JOURNEY', { ...content, slug, isTransactional })];
  });
  return { messages, events };
}
