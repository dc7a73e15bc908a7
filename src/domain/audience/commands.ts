import type { Catalog } from '../catalog/catalog.ts';
import type { Command, Context } from '../catalog/context.ts';
import {
  expectVersion,
  type Patch,
  patched,
  required,
  updateEvents,
  validDescription,
} from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, type NamingInput, newNaming } from '../catalog/naming.ts';
import { badInput, within } from '../common/refusal.ts';
import type { Instant } from '../common/time.ts';
import { type RulesInput, ruleFromInput } from '../rules/input.ts';
import type { Rule } from '../rules/rule.ts';
import { type Audience, isGenerated } from './audience.ts';
import { ruleScopeOf } from './reference.ts';

export interface AudienceInput extends NamingInput {
  readonly description?: string | null;
  readonly rules: RulesInput;
  readonly personalization?: boolean | null;
  readonly expiresAt?: Instant | null;
}

export function createAudience(input: AudienceInput): Command {
  return (context) => [
    {
      type: 'AudienceCreated',
      subject: context.newId(),
      data: {
        ...newNaming(context.catalog, 'audiences', input),
        kind: 'CUSTOM',
        description: validDescription(input.description),
        rule: validRule(input.rules, context),
        personalization: input.personalization ?? false,
        expiresAt: input.expiresAt ?? null,
        groupIds: [],
      },
    },
  ];
}

export function updateAudience(
  id: string,
  input: Patch<AudienceInput>,
  expectedVersion?: number | null,
): Command {
  return (context) => {
    const audience = editableAudience(context.catalog, id, 'id');
    expectVersion(audience, expectedVersion);

    return updateEvents('AudienceUpdated', audience, {
      ...changedNaming(context.catalog, 'audiences', audience, input),
      description: patched(audience.description, input.description, validDescription),
      rule: patched(audience.rule, input.rules, (rules) =>
        validRule(required('rules', rules), context),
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
