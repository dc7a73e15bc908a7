import { Ctx, ID, Int, Query, Resolver } from 'type-graphql';
import { explainMembership, type RuleResult } from '../../app/audiences/explanation.ts';
import { valueToJson } from '../../domain/profile/view.ts';
import type { GraphqlContext } from '../common/context.ts';
import { field, idArg, objectType, optionalField } from '../common/decorators.ts';
import { JsonScalar } from '../common/scalars.ts';
import { type IdentityInput, identityArg } from '../profiles/profile-types.ts';

@objectType('RuleResult', 'How one rule, or one set of rules, turned out for a person.')
class RuleResultType {
  @field(() => Int, 'The whole definition is at 0. Its parts follow a rule, one deeper.')
  depth!: number;

  @field(() => String, 'What the rule asks, and what was found.')
  sentence!: string;

  @field(() => Boolean, 'Whether the person matches the rule itself, before any exclusion.')
  matched!: boolean;

  @field(() => Boolean, 'Matching this rule keeps the person out.')
  excluded!: boolean;

  @field(() => Boolean, "FilterQL's third result: no match, and none under NOT either.")
  unknown!: boolean;

  @optionalField(() => String, 'The field that a condition reads.')
  field?: string;

  @optionalField(() => String, 'The entry of a map that it reads.')
  key?: string;

  @optionalField(() => JsonScalar, "The person's value there, if they have one.")
  value?: unknown;

  @optionalField(() => ID, 'The audience that the rule asks about.')
  audienceId?: string;
}

@objectType('MembershipExplanation', 'Why a person is in an audience, or is not.')
class MembershipExplanationType {
  @field(() => Boolean, 'Whether they are in it.')
  member!: boolean;

  @field(() => Boolean, 'It has expired, so nobody is in it and no rule was asked.')
  expired!: boolean;

  @field(() => [RuleResultType], 'Each rule, followed by its parts and the audiences in it.')
  rules!: RuleResultType[];
}

function shown({ rule, value, ...result }: RuleResult): RuleResultType {
  return {
    ...result,
    ...(rule.type === 'condition' && { field: rule.field, key: rule.key }),
    ...(rule.type === 'audience' && { audienceId: rule.id }),
    value: value === undefined ? undefined : valueToJson(value),
  };
}

@Resolver()
export class MembershipExplanationResolver {
  @Query(() => MembershipExplanationType, {
    description: "Which of an audience's rules a person passes and fails, and on what values.",
  })
  async explainMembership(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg('audience') audience: string,
    @identityArg() identity: IdentityInput,
  ) {
    const { rules, ...verdict } = await explainMembership(app, caller, audience, identity);
    return { ...verdict, rules: rules.map(shown) };
  }
}
