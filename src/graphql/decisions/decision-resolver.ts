import { Ctx, FieldResolver, ID, Int, Mutation, Resolver, Root } from 'type-graphql';
import { type Decision, decide } from '../../app/decisions/decide.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { viewed } from '../common/entity.ts';
import { JsonScalar } from '../common/scalars.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { IdentityInput } from '../profiles/profile-types.ts';

@inputType('DecideInput', 'Whom to decide for, and where.')
export class DecideInput {
  @field(() => IdentityInput, 'The person.')
  identity!: IdentityInput;

  @optionalField(() => String, "Only this channel's experiences.")
  channel?: string | null;

  @optionalField(() => String, "Only this provider's experiences.")
  vehicle?: string | null;

  @optionalField(() => String, 'The page that the person is on.')
  url?: string | null;

  @field(() => Int, 'How many experiences to pick at most.', 1)
  limit!: number;
}

@objectType('Decision', 'An experience that was picked for a person.')
class DecisionType {
  @field(() => ID, 'Outcomes are recorded against it.')
  id!: string;

  @optionalField(() => JsonScalar, "The vehicle's detail, overridden and personalised.")
  content!: unknown;
}

@Resolver(() => DecisionType)
export class DecisionResolver {
  @Mutation(() => [DecisionType], {
    description: 'Picks the best experiences for a person, and records their delivery.',
  })
  decide(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => DecideInput, 'Whom to decide for.') input: DecideInput,
  ) {
    return decide(app, caller, input);
  }

  @FieldResolver(() => ExperienceType, { description: 'What was picked.' })
  experience(@Root() { catalog, experience }: Decision) {
    return viewed(catalog, experience);
  }
}
