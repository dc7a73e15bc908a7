import { Ctx, FieldResolver, ID, Mutation, Resolver, Root } from 'type-graphql';
import {
  carryOutRemedy,
  warningsOfCampaign,
  warningsOfExperience,
} from '../../app/configuration/warnings.ts';
import type { Campaign } from '../../domain/campaign/campaign.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Experience, Recipients } from '../../domain/experience/experience.ts';
import type { Warning, WarningCode } from '../../domain/warnings/warning.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, optionalArg } from '../common/decorators.ts';
import type { Viewed } from '../common/entity.ts';
import { DateTime } from '../common/scalars.ts';
import { ExperienceType, RecipientsEnum } from '../experiences/experience-types.ts';
import { CampaignType } from './campaign-types.ts';
import { WarningCodeEnum, WarningType } from './warning-types.ts';

const AS_IF = 'As if it were published with this.';

function shown({ isPartial, remedy, ...warning }: Warning): WarningType {
  const { description, fix } = remedy;
  return { ...warning, reachesNobody: !isPartial, remedy: { description, action: fix?.label } };
}

@Resolver(() => CampaignType)
class CampaignWarningResolver {
  @FieldResolver(() => [WarningType], {
    description: 'What keeps it, its stages or its published experiences from reaching people.',
  })
  warnings(@Ctx() { app, caller }: GraphqlContext, @Root() campaign: Viewed<Campaign>) {
    return warningsOfCampaign(app, caller, campaign).map(shown);
  }

  @Mutation(() => Boolean, {
    description: "Does the `action` of a warning's remedy. False if that changed nothing.",
  })
  @confirmable()
  applyRemedy(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('subject', () => ID, "The id or slug of the warning's subject.") subject: string,
    @arg('code', () => WarningCodeEnum, "The warning's code.") code: WarningCode,
  ) {
    return carryOutRemedy(app, caller, subject, code);
  }
}

@Resolver(() => ExperienceType)
class ExperienceWarningResolver {
  @FieldResolver(() => [WarningType], {
    description:
      'What keeps it from reaching people, and whom it keeps from others, as if it were published.',
  })
  warnings(
    @Ctx() { app, caller }: GraphqlContext,
    @Root() experience: Viewed<Experience>,
    @optionalArg('startDate', () => DateTime, AS_IF) startDate?: Instant | null,
    @optionalArg('endDate', () => DateTime, AS_IF) endDate?: Instant | null,
    @optionalArg('recipients', () => RecipientsEnum, AS_IF) recipients?: Recipients | null,
  ) {
    const planned = { startDate, endDate, recipients };
    return warningsOfExperience(app, caller, experience, planned).map(shown);
  }
}

export const WARNING_RESOLVERS = [CampaignWarningResolver, ExperienceWarningResolver] as const;
