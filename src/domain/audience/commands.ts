import type { Catalog } from '../catalog/catalog.ts';
import type { Command, Context } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import {
  expectVersion,
  type Patch,
  patched,
  required,
  updateEvents,
  validDescription,
} from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, nameOfCopy, newNaming } from '../catalog/naming.ts';
import { badInput, within } from '../common/refusal.ts';
import type { Instant } from '../common/time.ts';
import { type RulesInput, ruleFromInput } from '../rules/input.ts';
import type { Rule } from '../rules/rule.ts';
import { type Audience, type AudienceEvent, type AudienceKind, isGenerated } from './audience.ts';
import { customGroupIds } from './group-commands.ts';
import { eventsToCopy } from './lookalike/lookalike.ts';
import { ruleScopeOf } from './reference.ts';

export interface AudienceDetails extends NamingInput {
  readonly description?: string | null;
  readonly groups?: readonly string[] | null;
  readonly personalization?: boolean | null;
  readonly expiresAt?: Instant | null;
}

export interface AudienceInput extends AudienceDetails {
  readonly rules: RulesInput;
}

export function audienceCreated(
  { catalog, newId }: Context,
  details: AudienceDetails,
  kind: AudienceKind,
  rule: Rule,
): AudienceEvent {
  return {
    type: 'AudienceCreated',
    subject: newId(),
    data: {
      ...newNaming(catalog, 'audiences', details),
      kind,
      description: validDescription(details.description),
      rule,
      personalization: details.personalization ?? false,
      expiresAt: details.expiresAt ?? null,
      groupIds: customGroupIds(catalog, details.groups),
    },
  };
}

export function createAudience(input: AudienceInput): Command {
  return (context) => [audienceCreated(context, input, 'CUSTOM', validRule(input.rules, context))];
}

/** A lookalike's copy has the same model, and so the same members. */
export function duplicateAudience(id: string, name?: string | null): Command {
  return (context) => {
    const original = get(context.catalog, 'audiences', id);
    const { description, groupIds: groups, personalization, rule, lookalike } = original;
    const copyName = name ?? nameOfCopy(original);
    const details = { name: copyName, description, groups, personalization };

    const created = audienceCreated(context, details, lookalike ? 'LOOKALIKE' : 'CUSTOM', rule);
    return lookalike ? [created, ...eventsToCopy(lookalike, created.subject)] : [created];
  };
}

export function updateAudience(
  id: string,
  input: Patch<AudienceInput>,
  expectedVersion?: number | null,
): Command {
  return (context) => {
    const audience = editableAudience(context.catalog, id, 'id');
    expectVersion(audience, expectedVersion);
    if (audience.lookalike && input.rules !== undefined) {
      throw badInput(
        'rules',
        `A model chooses the members of "${audience.name}". Retrain it instead.`,
      );
    }

    return updateEvents('AudienceUpdated', audience, {
      ...changedNaming(context.catalog, 'audiences', audience, input),
      description: patched(audience.description, input.description, validDescription),
      rule: patched(audience.rule, input.rules, (rules) =>
        validRule(required('rules', rules), context),
      ),
      groupIds: patched(audience.groupIds, input.groups, (groups) =>
        customGroupIds(context.catalog, groups),
      ),
      personalization: patched(audience.personalization, input.personalization, Boolean),
      expiresAt: patched(audience.expiresAt, input.expiresAt),
    });
  };
}

export function editableAudience(catalog: Catalog, id: string, field: string): Audience {
  const audience = get(catalog, 'audiences', id, field);
  if (audience.kind === 'MANAGED') {
    throw badInput(field, `"${audience.name}" is a managed audience, and is read-only.`);
  }
  if (isGenerated(audience)) {
    throw badInput(field, `"${audience.name}" is a generated segment, and is read-only.`);
  }
  return audience;
}

function validRule(rules: RulesInput, context: Context): Rule {
  return within('rules', () => ruleFromInput(rules, ruleScopeOf(context)).rule);
}
