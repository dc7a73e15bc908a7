import { Ctx, Float, ID, Mutation, Query, Resolver } from 'type-graphql';
import { recordOutcome } from '../../app/decisions/outcomes.ts';
import { lookUpDecision, type PastDecision } from '../../app/decisions/past.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { OutcomeKind, Trigger } from '../../domain/decision/events.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  enumType,
  field,
  objectType,
  optionalArg,
  optionalField,
} from '../common/decorators.ts';
import { lookUp } from '../common/entity.ts';
import { DateTime } from '../common/scalars.ts';
import { ExperienceType } from '../experiences/experience-types.ts';

const OutcomeEnum = enumType<Uppercase<OutcomeKind>>('OutcomeKind', 'What a person did.', {
  OPEN: 'Opened the message.',
  CLICK: 'Followed its button or a link.',
  DISMISS: 'Closed it.',
  SUBMIT: 'Sent its form.',
  CONVERT: 'Did what it was for. The person has then converted in its stage.',
});

const TriggerEnum = enumType<Uppercase<Trigger> | 'SYNC'>('DecisionTrigger', 'What asked.', {
  DECIDE: 'A call to `decide`.',
  CLAIM: 'A page, just before it showed the experience.',
  SEND: 'A message that was due.',
  SYNC: "A provider's list that is kept equal to the target.",
});

@objectType('Outcome', 'Something that was recorded against a decision.')
class OutcomeType {
  @field(() => OutcomeEnum, 'What the person did.')
  outcome!: string;

  @field(() => DateTime, 'When it was recorded.')
  at!: Instant;

  @optionalField(() => Float, 'What a conversion was worth.')
  value?: number;
}

@objectType('Draw', 'The conversion rate that was sampled for one experience.')
class DrawType {
  @field(() => ExperienceType, 'The experience, as it was then.')
  experience!: ExperienceType;

  @field(() => Float, 'From 0 to 1.')
  rate!: number;
}

@objectType('PastDecision', 'A decision that was made, with why and what came of it.')
class PastDecisionType {
  @field(() => ID, 'Its id.')
  id!: string;

  @field(() => DateTime, 'When it was made.')
  at!: Instant;

  @field(() => String, 'The name of the key that asked, or `baton`.')
  actor!: string;

  @field(() => ID, 'Whom it was for.')
  profileId!: string;

  @field(() => ExperienceType, 'What won, as it was then.')
  experience!: ExperienceType;

  @field(() => Boolean, "Its campaign's or journey's holdout kept it from the person.")
  withheld!: boolean;

  @field(() => TriggerEnum, 'What asked for it.')
  trigger!: string;

  @optionalField(() => String, 'The page that the person was on.')
  url?: string;

  @field(() => [String], 'Why it won, with the rules and the values that the person had then.')
  reasons!: string[];

  @optionalField(() => String, 'The kind of people whose results the draw rested on.')
  cohort?: string;

  @field(() => [DrawType], "Its own draw, then its four best rivals'. Empty if there was none.")
  draws!: DrawType[];

  @field(() => [OutcomeType], 'Oldest first.')
  outcomes!: OutcomeType[];

  @optionalField(() => DateTime, 'When it converted, by an outcome, an entry or an order.')
  convertedAt?: Instant;

  @field(() => Float, 'What it earned, as results count it.')
  revenue!: number;
}

function toPastDecisionType(decision: PastDecision) {
  const { catalog, why, outcomes } = decision;
  const experienceOf = (id: string) => lookUp(catalog, 'experiences', id);
  return {
    ...decision,
    id: decision.decisionId,
    experience: experienceOf(decision.experienceId),
    trigger: why?.trigger.toUpperCase() ?? 'SYNC',
    url: why?.url,
    draws: (why?.draws ?? []).map(({ experienceId, rate }) => ({
      experience: experienceOf(experienceId),
      rate,
    })),
    outcomes: outcomes.map((each) => ({ ...each, outcome: each.outcome.toUpperCase() })),
  };
}

@Resolver()
export class PastDecisionResolver {
  @Query(() => PastDecisionType, {
    nullable: true,
    description: 'A past decision. Null if there is none, or its person was erased.',
  })
  async decision(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('id', () => ID, "The decision's id.") id: string,
  ) {
    const decision = await lookUpDecision(app, caller, id);
    return decision && toPastDecisionType(decision);
  }

  @Mutation(() => Boolean, {
    description:
      'Records what came of a decision. Answers false, and changes nothing, on a repeat.',
  })
  recordOutcome(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('decisionId', () => ID, 'The id that `decide` gave.') decisionId: string,
    @arg('outcome', () => OutcomeEnum, 'What the person did.') outcome: string,
    @optionalArg('value', () => Float, 'What a CONVERT was worth.') value?: number | null,
  ) {
    return recordOutcome(app, caller, { decisionId, outcome: outcome.toLowerCase(), value });
  }
}
