import { creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { TopicEvent } from './topic.ts';

export const TOPIC_EVOLVERS: Evolvers<TopicEvent> = {
  TopicCreated: creates('topics', (data) => data),
  TopicUpdated: updates('topics'),
  TopicDeleted: deletes('topics'),
};
