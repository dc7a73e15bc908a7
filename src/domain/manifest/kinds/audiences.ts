import type { Audience } from '../../audience/audience.ts';
import { type AudienceInput, createAudience, updateAudience } from '../../audience/commands.ts';
import { deleteAudiences } from '../../audience/deletion.ts';
import {
  createGroup,
  deleteGroup,
  type GroupInput,
  updateGroup,
} from '../../audience/group-commands.ts';
import {
  createLookalike,
  type LookalikeInput,
  retrainLookalike,
} from '../../audience/lookalike/commands.ts';
import { type Command, inSequence } from '../../catalog/context.ts';
import { get } from '../../catalog/lookup.ts';
import { sameJson } from '../../common/json.ts';
import {
  type ComputedFieldInput,
  createComputedField,
  deleteComputedField,
  formulaAsInput,
  updateComputedField,
} from '../../profile/computed/commands.ts';
import { ruleAsInput } from '../../rules/rule-sets.ts';
import { manifestKind, named, pick } from '../manifest.ts';
import { slugsIn } from '../slugs.ts';

const detailsOf = (audience: Audience) => ({
  ...pick(audience, 'name', 'description', 'personalization', 'expiresAt'),
  groups: audience.groupIds,
});

const remove = (id: string) => deleteAudiences([id], 'REFUSE');

export const AUDIENCES = manifestKind<'audiences', AudienceInput>('audiences', {
  holds: ({ kind }) => kind === 'CUSTOM',
  describe: (audience, catalog) => ({
    ...detailsOf(audience),
    rules: ruleAsInput(audience.rule, slugsIn(catalog)),
  }),
  create: (manifest) => createAudience(named(manifest)),
  update: ({ id }, patch) => updateAudience(id, patch),
  remove,
});

/** A model is trained on one server's people, so only what asks for it is declared. */
export const LOOKALIKES = manifestKind<'audiences', LookalikeInput>('audiences', {
  holds: ({ lookalike }) => lookalike !== null,
  describe: (audience) => ({
    ...detailsOf(audience),
    seed: audience.lookalike?.seedId ?? '',
    source: audience.lookalike?.sourceId,
    size: audience.lookalike?.size,
    excludedFields: audience.lookalike?.excludedFields,
  }),
  fixed: ['seed', 'source'],
  create: (manifest) => createLookalike(named(manifest)),
  update: ({ id }, patch) => inSequence([updateAudience(id, patch), retrainIfChanged(id, patch)]),
  remove,
});

function retrainIfChanged(id: string, input: Parameters<typeof retrainLookalike>[1]): Command {
  return (context) => {
    const { lookalike } = get(context.catalog, 'audiences', id);
    return retrainLookalike(
      id,
      input,
    )(context).filter(({ data }) => !sameJson({ ...lookalike, ...data }, lookalike));
  };
}

export const AUDIENCE_GROUPS = manifestKind<'audienceGroups', GroupInput>('audienceGroups', {
  holds: ({ builtIn }) => !builtIn,
  describe: (group) => pick(group, 'name', 'description'),
  create: (manifest) => createGroup(named(manifest)),
  update: ({ id }, patch) => updateGroup(id, patch),
  remove: deleteGroup,
});

export const COMPUTED_FIELDS = manifestKind<'computedFields', ComputedFieldInput>(
  'computedFields',
  {
    describe: (field) => ({
      ...pick(field, 'name', 'description'),
      formula: formulaAsInput(field.formula),
    }),
    create: (manifest) => createComputedField(named(manifest)),
    update: ({ id }, patch) => updateComputedField(id, patch),
    remove: deleteComputedField,
  },
);
