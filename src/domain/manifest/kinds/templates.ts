import type { CampaignInput } from '../../campaign/input.ts';
import type { Command } from '../../catalog/context.ts';
import { after } from '../../catalog/context.ts';
import { updateEvents } from '../../catalog/input.ts';
import { get } from '../../catalog/lookup.ts';
import {
  createTemplate,
  deleteTemplate,
  type TemplateInput,
  updateTemplate,
} from '../../template/commands.ts';
import type { Blueprint, StageWeights, Template } from '../../template/template.ts';
import { manifestKind, named, pick } from '../manifest.ts';

type TemplateBody = TemplateInput & { readonly weights?: StageWeights[] | null };

export const TEMPLATES = manifestKind<'templates', TemplateBody>('templates', {
  describe: ({ blueprint, ...template }) => ({
    ...pick(template, 'name', 'description'),
    ...(blueprint.kind === 'EXPERIENCE'
      ? { experience: blueprint.input }
      : { campaign: blueprint.input, weights: blueprint.weights }),
  }),
  create: (manifest) => (context) =>
    createTemplate(named(manifest))(context).map((event) =>
      event.type === 'TemplateCreated'
        ? { ...event, data: { ...event.data, blueprint: asDeclared(event.data, manifest.body) } }
        : event,
    ),
  update: (template, patch, { body }) =>
    Object.keys(patch).length === 0 ? () => [] : rewriting(template, body),
  remove: deleteTemplate,
});

function rewriting(current: Template, body: TemplateBody): Command {
  return (context) => {
    const events = updateTemplate(current.id, { description: null, ...body })(context);
    const checked = get(after(context, events).catalog, 'templates', current.id);
    return updateEvents('TemplateUpdated', current, {
      ...pick(checked, 'name', 'description'),
      blueprint: asDeclared(checked, body),
    });
  };
}

/** Trying a campaign out gives its experiences slugs that are free today, and drops its weights. */
function asDeclared({ blueprint }: Pick<Template, 'blueprint'>, body: TemplateBody): Blueprint {
  if (blueprint.kind !== 'CAMPAIGN' || !body.campaign) return blueprint;

  const slugsOf = ({ stages }: CampaignInput) =>
    (stages ?? []).flatMap(({ experiences }) => experiences ?? []).map(({ slug }) => slug);
  const declared = slugsOf(body.campaign);
  const slugs = new Map(slugsOf(blueprint.input).map((free, index) => [free, declared[index]]));

  const stages = blueprint.input.stages?.map((stage) => ({
    ...stage,
    experiences: stage.experiences?.map((experience) => ({
      ...experience,
      slug: slugs.get(experience.slug) ?? experience.slug,
      after: slugs.get(experience.after) ?? experience.after,
    })),
  }));
  const weights = body.weights?.length ? { weights: body.weights } : {};
  return { kind: 'CAMPAIGN', input: { ...blueprint.input, stages }, ...weights };
}
