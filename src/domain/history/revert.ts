// A revert is an ordinary update whose input is an earlier version, so today's rules judge it.

import type { Audience } from '../audience/audience.ts';
import { isActive } from '../audience/audience.ts';
import { updateAudience } from '../audience/commands.ts';
import { checkFieldsAreThere } from '../audience/restoration.ts';
import type { Command } from '../catalog/context.ts';
import { get } from '../catalog/lookup.ts';
import { sameJson } from '../common/json.ts';
import { badInput } from '../common/refusal.ts';
import { updateExperience } from '../experience/commands.ts';
import type { Experience } from '../experience/experience.ts';
import { vehicleAsInput } from '../experience/vehicle-input.ts';
import { getGroup, updatePrioritization } from '../prioritization/commands.ts';
import type { Prioritization } from '../prioritization/prioritization.ts';
import { childrenOf, weightsOf } from '../prioritization/weights.ts';
import { ruleAsInput } from '../rules/rule-sets.ts';
import { audiencesIn } from '../rules/walk.ts';

export function revertAudience(earlier: Audience): Command {
  return (context) => {
    const { catalog, now } = context;
    const { id, name, slug, description, personalization, rule, expiresAt } = earlier;

    const gone = audiencesIn(rule).find((other) => !isActive(catalog.audiences.get(other)));
    if (gone !== undefined) {
      const goneName = catalog.audiences.get(gone)?.name;
      throw badInput('version', `That version uses "${goneName}", which is deleted or expired.`);
    }

    checkFieldsAreThere(context, earlier, 'version');

    return updateAudience(id, {
      name,
      slug,
      description,
      personalization,
      rules: sameJson(rule, get(catalog, 'audiences', id).rule) ? undefined : ruleAsInput(rule),
      // A date that has passed would empty the audience at once.
      expiresAt: expiresAt !== null && expiresAt <= now ? undefined : expiresAt,
    })(context);
  };
}

/** It stays in its stage, and stays published or not. */
export function revertExperience(earlier: Experience): Command {
  return updateExperience(earlier.id, {
    ...earlier,
    audience: earlier.audienceId,
    topic: earlier.topicId,
    after: earlier.afterId,
    vehicle: { ...vehicleAsInput(earlier.vehicle), cleanOverride: true },
  });
}

/** What has left the group since stays out, and what has joined goes back to weight 0. */
export function revertPrioritization({ id, name, slug, ...earlier }: Prioritization): Command {
  return (context) => {
    const group = getGroup(context.catalog, earlier.parentId);
    const children = new Set(childrenOf(context.catalog, group).map((child) => child.id));
    const kept = earlier.entries.filter((entry) => children.has(entry.id));
    const joined = [...weightsOf(context.catalog, group).keys()]
      .filter((child) => !kept.some((entry) => entry.id === child))
      .map((child) => ({ id: child, weight: 0 }));

    return updatePrioritization(id, { name, slug, entries: [...kept, ...joined] })(context);
  };
}
