import {
  Args,
  Ctx,
  FieldResolver,
  Float,
  ID,
  Int,
  Query,
  Resolver,
  Root,
  Subscription,
} from 'type-graphql';
import { loggedPage } from '../../app/access/downloads.ts';
import {
  audienceMembers,
  audienceShare,
  audienceSize,
  isBuilding,
  type MemberMove,
  previewAudience,
  watchMembership,
} from '../../app/audiences/members.ts';
import { lookUpPerson } from '../../app/profiles/lookup.ts';
import type { Audience } from '../../domain/audience/audience.ts';
import { filterOf } from '../../domain/audience/reference.ts';
import type { Instant } from '../../domain/common/time.ts';
import { ruleSetsOf } from '../../domain/rules/rule-sets.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, idArg, objectType, optionalField } from '../common/decorators.ts';
import { PageArgs } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { ProfilePage, ProfileType } from '../profiles/profile-types.ts';
import { AudienceType } from './audience-types.ts';
import { RulesInputType, RulesType } from './rule-types.ts';
import { ShareThresholdType, thresholdOf } from './threshold-types.ts';

@objectType('AudiencePreview', 'Who would be in an audience.')
export class AudiencePreviewType {
  @field(() => Int, 'How many match, exactly.')
  size!: number;

  @field(() => Int, 'How many profiles there are.')
  total!: number;

  @field(() => Float, 'The part of all profiles that match, from 0 to 1.')
  share!: number;

  @field(() => [ProfileType], 'A few who match.')
  samples!: ProfileType[];

  @field(() => [String], 'What looks like a mistake, such as an unknown field.')
  warnings!: string[];

  @field(
    () => [ShareThresholdType],
    'Where its top and bottom shares end today. Empty without the right to see personal data.',
  )
  thresholds!: ShareThresholdType[];

  @field(() => String, 'The definition as FilterQL.')
  filter!: string;

  @optionalField(() => RulesType, "The definition as the builder's rule sets, if it fits them.")
  rules!: RulesType | null;
}

@objectType('MembershipChange', 'Someone entered or left an audience.')
class MembershipChangeType {
  @field(() => ID, 'Who it was.')
  profileId!: string;

  @optionalField(() => ProfileType, 'Their profile now, unless it was erased.')
  profile!: ProfileType | null;

  @field(() => Boolean, 'False for an exit.')
  entered!: boolean;

  @field(() => DateTime, 'When.')
  at!: Instant;
}

@Resolver(() => AudienceType)
export class MemberResolver {
  @FieldResolver(() => Int, { description: 'How many are in it now.' })
  size(@Root() { id }: Audience, @Ctx() { app, caller }: GraphqlContext) {
    return audienceSize(app, caller, id);
  }

  @FieldResolver(() => Float, {
    description: 'The part of all profiles that are in it, from 0 to 1.',
  })
  share(@Root() { id }: Audience, @Ctx() { app, caller }: GraphqlContext) {
    return audienceShare(app, caller, id);
  }

  @FieldResolver(() => Boolean, {
    description:
      'Whether a new definition is still being applied. `size` and `members` wait for that.',
  })
  building(@Root() { id }: Audience, @Ctx() { app, caller }: GraphqlContext) {
    return isBuilding(app, caller, id);
  }

  @FieldResolver(() => ProfilePage, { description: 'Who is in it now.' })
  members(
    @Root() { id, name }: Audience,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
  ) {
    const reading = audienceMembers(app, caller, id, page);
    return loggedPage(app, caller, { ...page, list: 'members', of: { id, name } }, reading);
  }

  @Query(() => AudiencePreviewType, { description: 'An exact count of an unsaved definition.' })
  async previewAudience(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('rules', () => RulesInputType, 'The definition.') rules: RulesInputType,
  ) {
    const { rule, shares, ...preview } = await previewAudience(app, caller, rules);
    return {
      ...preview,
      thresholds: shares.flatMap(thresholdOf),
      filter: filterOf(app.read(caller), { rule }),
      rules: ruleSetsOf(rule),
    };
  }

  @Subscription(() => MembershipChangeType, {
    description: "An audience's entries and exits, as they happen.",
    subscribe: ({ args, context }) => watchMembership(context.app, context.caller, args.audience),
  })
  membershipChanged(
    @Root() change: MemberMove,
    @Ctx() { app, caller }: GraphqlContext,
    @idArg('audience') _audience: string,
  ) {
    const profile = lookUpPerson(app, caller, { key: 'id', value: change.profileId });
    return { ...change, profile };
  }
}
