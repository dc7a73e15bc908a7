import type { Campaign } from '../campaign/campaign.ts';
import type { CampaignInput } from '../campaign/input.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { experiencesOf, stagesOf } from '../catalog/lookup.ts';
import { freeSlug } from '../catalog/naming.ts';
import { badInput } from '../common/refusal.ts';
import type { Experience } from '../experience/experience.ts';
import type { ExperienceInput } from '../experience/input.ts';
import { vehicleAsInput } from '../experience/vehicle-input.ts';

/** Leaves out what belongs to one copy alone: its slug, stage, dates and external id. */
export function experienceBlueprint(experience: Experience): ExperienceInput {
  const { name, description, audienceId, cap, waitMinutes, afterId, tags, pages } = experience;
  const vehicle = { ...vehicleAsInput(experience.vehicle), externalId: null };
  return {
    name,
    description,
    vehicle,
    audience: audienceId,
    ...(experience.topicId && { topic: experience.topicId }),
    cap,
    waitMinutes,
    after: afterId,
    tags,
    pages,
  };
}

/** Its experiences keep their slugs, by which they wait for each other. */
export function campaignBlueprint(catalog: Catalog, campaign: Campaign): CampaignInput {
  const stages = stagesOf(catalog, campaign.id);
  const members = stages.flatMap((stage) => experiencesOf(catalog, stage.id));
  const slugs = new Map<string | null, string>(members.map(({ id, slug }) => [id, slug]));

  const { name, description, audienceId, goalId, progression, holdoutPercent, cap } = campaign;
  return {
    name,
    description,
    audience: audienceId,
    goal: goalId,
    progression,
    holdoutPercent,
    cap,
    stages: stages.map((stage) => ({
      name: stage.name,
      description: stage.description,
      audience: stage.audienceId,
      conversionAudience: stage.conversionAudienceId,
      experiences: experiencesOf(catalog, stage.id).map((experience) => ({
        ...experienceBlueprint(experience),
        slug: experience.slug,
        after: slugs.get(experience.afterId) ?? experience.afterId,
      })),
    })),
  };
}

/** Swaps the slugs inside a campaign's input for free ones, in every `after` too. */
export function withFreeSlugs(catalog: Catalog, campaign: CampaignInput): CampaignInput {
  const stages = campaign.stages ?? [];
  const free = new Map<string | null | undefined, string>();

  for (const { slug } of stages.flatMap((stage) => stage.experiences ?? [])) {
    if (slug == null) continue;
    if (free.has(slug)) throw badInput('stages', `Two experiences have the slug "${slug}".`);
    free.set(slug, freeSlug(catalog, 'experiences', slug, new Set(free.values())));
  }

  return {
    ...campaign,
    stages: stages.map((stage) => ({
      ...stage,
      slug: null,
      experiences: stage.experiences?.map((experience) => ({
        ...experience,
        slug: free.get(experience.slug),
        after: free.get(experience.after) ?? experience.after,
      })),
    })),
  };
}
