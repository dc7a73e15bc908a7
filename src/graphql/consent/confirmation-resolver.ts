import { Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import { confirmationProblem } from '../../app/consent/ask-to-confirm.ts';
import { grantsOf } from '../../app/profiles/details.ts';
import { FUTURE_TOLERANCE_MS } from '../../domain/activity/normalize.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { Instant } from '../../domain/common/time.ts';
import {
  confirmationMailOf,
  ensureConfirmationMail,
} from '../../domain/consent/confirmation-mail.ts';
import type { Grant, GrantMethod } from '../../domain/consent/grants.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { GraphqlContext } from '../common/context.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { lookUp } from '../common/entity.ts';
import { DateTime } from '../common/scalars.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { ProfileType } from '../profiles/profile-types.ts';

const METHOD = 'How a yes was given.';

const MethodEnum = enumType<GrantMethod>('GrantMethod', METHOD, {
  CONFIRMATION: "By the button behind a confirmation mail's link.",
  PREFERENCE_PAGE: "Behind a marketing mail's link.",
  SIGNED_IN: 'By a browser with an identity token.',
  FORM: 'By a browser with no proof, where no opt-in was required.',
  IMPORT: 'In an import.',
  EDIT: 'By an editor.',
  API: 'With a secret key.',
});

@objectType('Grant', 'The proof of one yes.')
class GrantType implements Grant {
  @field(() => String, "A channel, or a topic's slug.")
  key!: string;

  @optionalField(() => DateTime, 'When. Absent for an imported row with no date.')
  at?: Instant;

  @field(() => MethodEnum, METHOD)
  method!: GrantMethod;

  @field(() => String, 'The data stream.')
  source!: string;

  @optionalField(() => String, 'The name of the form.')
  form?: string;

  @optionalField(() => String, 'What stood beside the box.')
  wording?: string;

  @optionalField(() => DateTime, 'For a confirmation, when the form was sent.')
  askedAt?: Instant;
}

@objectType('ConfirmationMail', 'The mail that asks a person to confirm a sign-up.')
class ConfirmationMailType {
  @optionalField(() => ExperienceType, 'A transactional message, made when it is first needed.')
  experience?: Experience;

  @optionalField(() => String, 'Why none can leave. Sign-ups then wait for up to 72 hours.')
  problem?: string;
}

function statusOf({ app }: GraphqlContext, catalog: Catalog): ConfirmationMailType {
  const experience = lookUp(catalog, 'experiences', confirmationMailOf(catalog)?.id ?? null);
  return { experience, problem: confirmationProblem(app) };
}

@Resolver(() => ProfileType)
export class ConfirmationResolver {
  @Query(() => ConfirmationMailType, { description: 'Whether sign-ups can be confirmed.' })
  confirmationMail(@Ctx() context: GraphqlContext) {
    return statusOf(context, context.app.read(context.caller));
  }

  @Mutation(() => ConfirmationMailType, {
    description:
      'Makes the confirmation mail now, so that it can be edited. It keeps one that exists.',
  })
  async prepareConfirmationMail(@Ctx() context: GraphqlContext) {
    const { catalog } = await context.app.change(context.caller, ensureConfirmationMail);
    return statusOf(context, catalog);
  }

  @FieldResolver(() => [GrantType], { description: 'The proof of each yes, newest first.' })
  async grants(@Root() { profile, now }: Person, @Ctx() { app }: GraphqlContext) {
    return (await grantsOf(app, profile)).filter(({ at = 0 }) => at <= now + FUTURE_TOLERANCE_MS);
  }
}
