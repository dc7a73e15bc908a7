import { broadcastOf } from '../broadcast/variants.ts';
import type { Invariant } from '../catalog/context.ts';
import { allLive, find } from '../catalog/lookup.ts';
import { badInput } from '../common/refusal.ts';
import { isPublished, policyOf } from '../experience/experience.ts';
import { formTopicsOf } from '../experience/widget.ts';

export const checkTopics: Invariant = ({ catalog }, before) => {
  for (const experience of allLive(catalog, 'experiences')) {
    if (experience === before.experiences.get(experience.id)) continue;
    const { id, name, topicId } = experience;

    if (topicId !== null && policyOf(experience) === 'TRANSACTIONAL') {
      throw badInput('topic', `"${name}" is transactional, so no topic applies to it.`);
    }
    const broadcast = broadcastOf(catalog, id);
    if (broadcast && broadcast.topicId !== topicId) {
      throw badInput('topic', `"${name}" has the topic of its broadcast. Change it there.`);
    }

    const asked = isPublished(experience) ? formTopicsOf(experience) : [];
    const unknown = asked.find(({ topic }) => find(catalog, 'topics', topic)?.slug !== topic);
    if (unknown) {
      const message = `The form "${name}" asks about "${unknown.topic}", which is no topic's slug.`;
      throw badInput('vehicle.detail.topics', message);
    }
  }
};
