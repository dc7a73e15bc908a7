import { Ctx, ID, Mutation, Query, Resolver } from 'type-graphql';
import { listStarters } from '../../app/journeys/starters.ts';
import type { Answers } from '../../domain/journey/starters/shop.ts';
import { createJourneyFromStarter } from '../../domain/journey/starters/starters.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  field,
  inputType,
  objectType,
  optionalArg,
  optionalField,
} from '../common/decorators.ts';
import { created } from '../common/entity.ts';
import { JourneyType } from './journey-types.ts';

@objectType('StarterChoice', 'One of the answers that a question takes.')
class ChoiceType {
  @field(() => String, 'The answer.')
  value!: string;

  @field(() => String, 'The name that people see.')
  label!: string;
}

@objectType('StarterQuestion', 'Something that neither the settings nor the connection say.')
class QuestionType {
  @field(() => String, 'The field of `StarterAnswersInput` that answers it.')
  key!: string;

  @field(() => String, 'The name that people see.')
  label!: string;

  @field(() => String, 'Why it is asked.')
  help!: string;

  @optionalField(() => String, 'A likely answer. It is not taken unless it is given back.')
  suggestion?: string;

  @optionalField(() => [ChoiceType], 'Null if the answer is free text.')
  choices?: ChoiceType[];
}

@objectType('JourneyStarter', 'A ready-made journey.')
class StarterType {
  @field(() => ID, 'Never changes.')
  id!: string;

  @field(() => String, 'The name that people see.')
  name!: string;

  @field(() => String, 'What it does.')
  description!: string;

  @field(() => String, 'The data that it goes by.')
  needs!: string;

  @field(() => [QuestionType], 'Each must be answered. There may be none.')
  questions!: QuestionType[];

  @field(() => Boolean, 'Whether a connection sends mail. Without one, it can only be a draft.')
  canSend!: boolean;
}

@inputType('StarterAnswersInput', 'An answer that was not asked for wins over the settings.')
class AnswersInput implements Answers {
  @optionalField(() => ID, 'The connection that sends the mails.')
  connection?: string | null;

  @optionalField(() => String, "The sender's address.")
  from?: string | null;

  @optionalField(() => String, "It heads each mail, and is the sender's name.")
  shopName?: string | null;

  @optionalField(() => String, "Where the mails' buttons lead.")
  shopUrl?: string | null;
}

@Resolver()
export class StarterResolver {
  @Query(() => [StarterType], { description: 'The ready-made journeys.' })
  journeyStarters(
    @Ctx() { app, caller }: GraphqlContext,
    @optionalArg('connection', () => ID, 'Of several, the chosen one. Later questions rest on it.')
    connection?: string | null,
  ) {
    return listStarters(app, caller, connection);
  }

  @Mutation(() => JourneyType, {
    description: 'Makes a draft journey from a starter, with the audiences that it needs.',
  })
  createJourneyFromStarter(
    @Ctx() context: GraphqlContext,
    @arg('starter', () => ID, "The starter's id.") starter: string,
    @optionalArg('answers', () => AnswersInput, 'The answers to its questions.')
    answers?: AnswersInput | null,
  ) {
    return created(context, 'journeys', createJourneyFromStarter(starter, answers ?? {}));
  }
}
