import { Ctx, FieldResolver, Query, Resolver, Root } from 'type-graphql';
import { explain, type Verdict, type VerdictCode } from '../../app/decisions/explain.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, enumType, field, objectType } from '../common/decorators.ts';
import { viewed } from '../common/entity.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { DecideInput } from './decision-resolver.ts';

const CodeEnum = enumType<VerdictCode>('VerdictCode', 'What became of an experience.', {
  WON: '`decide` would return it.',
  OUTRANKED: 'Eligible, but others have a higher priority or drew a higher rate.',
  OTHER_STAGE: 'Eligible, but another stage of its campaign won.',
  UNLIKELY: "Eligible, but the person's sampled rate is too low for its aggression.",
  DELIVERED_BY_BATON: 'Eligible, but it is sent or synced rather than returned by `decide`.',
  UNKNOWN_PERSON: 'There is no such profile.',
  OTHER_VEHICLE: 'It is not of the provider or channel that was asked for.',
  OUTSIDE_DATES: 'It has not started, or has ended.',
  NOT_IN_TARGET: 'The person is not in its target segment.',
  OTHER_PAGE: 'Its page rules do not allow the URL.',
  NO_CONSENT: 'The person opted out of its channel, or has not opted in.',
  UNREACHABLE: 'The person has no address on its channel.',
  EXPERIENCE_CAP: 'The person has reached its cap.',
  CAMPAIGN_CAP: "The person has reached its campaign's cap.",
  CHANNEL_CAP: 'The person has reached a cap on its channel.',
  UNRENDERABLE: 'Its template fails for this person.',
  HOLDOUT: "The person is in its campaign's holdout.",
});

@objectType('Verdict', 'Why one experience would win, lose or be ruled out.')
class VerdictType {
  @field(() => Boolean, 'Whether the person may get it. An eligible experience can still lose.')
  eligible!: boolean;

  @field(() => CodeEnum, 'The result, for programs.')
  code!: VerdictCode;

  @field(() => [String], 'The main reason, then the rules and values behind it.')
  reasons!: string[];
}

@Resolver(() => VerdictType)
export class ExplainResolver {
  @Query(() => [VerdictType], {
    description:
      'What `decide` would do for each published experience, and why, by priority. ' +
      'It records nothing, and draws anew among equals.',
  })
  explain(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => DecideInput, 'Whom to decide for.') input: DecideInput,
  ) {
    return explain(app, caller, input);
  }

  @FieldResolver(() => ExperienceType, { description: 'What the verdict is on.' })
  experience(@Root() { catalog, experience }: Verdict) {
    return viewed(catalog, experience);
  }
}
