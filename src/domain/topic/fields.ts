import { memoized } from '../catalog/memo.ts';
import { type BuiltInField, consentField } from '../profile/fields.ts';
import type { Topic } from './topic.ts';

export type TopicFields = ReadonlyMap<string, BuiltInField>;

/** `consent.<slug>`, by name. A deleted topic keeps its field, so that no rule lets in a no. */
export const topicFieldsOf = memoized((topics: ReadonlyMap<string, Topic>): TopicFields => {
  const fields = [...topics.values()].map(({ slug, name }) =>
    consentField(slug, `Whether the person wants the topic ${name}`),
  );
  return new Map(fields.map((field) => [field.name, field]));
});
