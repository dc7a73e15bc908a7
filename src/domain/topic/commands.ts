import { CONSENT_CHANNELS } from '../activity/schema.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Command } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import {
  expectVersion,
  type Patch,
  patched,
  updateEvents,
  validDescription,
} from '../catalog/input.ts';
import { allLive, get } from '../catalog/lookup.ts';
import { changedNaming, freeSlug, newNaming } from '../catalog/naming.ts';
import { badInput, limitExceeded } from '../common/refusal.ts';

/** Channels' choices are under `consent` too. */
const RESERVED_SLUGS: ReadonlySet<string> = new Set([...CONSENT_CHANNELS, 'webhook']);

export interface TopicInput extends NamingInput {
  readonly description?: string | null;
  readonly optIn?: boolean | null;
}

export function createTopic(input: TopicInput): Command {
  return ({ catalog, limits, newId }) => {
    if (allLive(catalog, 'topics').length >= limits.topics) {
      throw limitExceeded('topics', `An account has at most ${limits.topics} topics.`);
    }
    const slug = input.slug ?? freeSlug(catalog, 'topics', input.name, RESERVED_SLUGS);
    if (RESERVED_SLUGS.has(slug)) {
      throw badInput('slug', `"${slug}" is the name of a channel. Choose another slug.`);
    }

    const data = {
      ...newNaming(catalog, 'topics', { name: input.name, slug }),
      description: validDescription(input.description),
      optIn: input.optIn ?? false,
    };
    return [{ type: 'TopicCreated', subject: newId(), data }];
  };
}

export function updateTopic(
  id: string,
  input: Patch<TopicInput>,
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const topic = get(catalog, 'topics', id);
    expectVersion(topic, expectedVersion);
    if (input.slug != null && input.slug !== topic.slug) {
      throw badInput('slug', "A topic's slug cannot change: people's choices are kept under it.");
    }

    return updateEvents('TopicUpdated', topic, {
      name: changedNaming(catalog, 'topics', topic, { name: input.name }).name,
      description: patched(topic.description, input.description, validDescription),
      optIn: input.optIn ?? topic.optIn,
    });
  };
}

/** `checkNothingDangles` refuses it while anything has the topic. */
export function deleteTopic(id: string): Command {
  return ({ catalog }) => [
    { type: 'TopicDeleted', subject: get(catalog, 'topics', id).id, data: {} },
  ];
}

export function optionalTopicId(catalog: Catalog, topic: string | null | undefined): string | null {
  return topic == null ? null : get(catalog, 'topics', topic, 'topic').id;
}
