import { installTag, type Tag } from './install.ts';
import type { TagOptions } from './options.ts';

export type { TagPlugin } from './guests.ts';
export type { Receipt } from './plugins/collect.ts';
export type { Entity, Offer } from './plugins/entity.ts';
export type { Claim } from './plugins/experiences.ts';
export type { PollOptions } from './plugins/poll.ts';
export type { Tag, TagOptions };

/** The tag for a bundler, which splits the widgets off itself. It sets no global. */
export function createTag(options: TagOptions & { url: string }): Tag {
  return installTag({}, () => ({
    widgets: () => import('./widgets/index.ts'),
    push: () => import('./push/subscribe.ts'),
  })).init(options);
}
