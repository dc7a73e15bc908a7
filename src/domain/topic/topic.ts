import type { Entity, Fact, Fields } from '../catalog/entity.ts';

/**
 * A kind of marketing, such as the newsletter. People's choices are kept under its slug, whether or
 * not it exists. So the slug never changes, and a deletion takes no choice away.
 */
export interface Topic extends Entity {
  /** What the preference page says of it. */
  readonly description: string | null;
  /** Only those who have said yes get it. */
  readonly optIn: boolean;
}

export type TopicEvent =
  | Fact<'TopicCreated', Fields<Topic>>
  | Fact<'TopicUpdated', Partial<Omit<Fields<Topic>, 'slug'>>>
  | Fact<'TopicDeleted'>;

/** A deleted one too: what still names it must keep away from those who said no. */
export function topicOf(
  { topics }: { readonly topics: ReadonlyMap<string, Topic> },
  of: { readonly topicId?: string | null } | undefined,
): Topic | undefined {
  return of?.topicId ? topics.get(of.topicId) : undefined;
}
