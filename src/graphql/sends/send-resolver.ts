import { Ctx, FieldResolver, ID, Int, Mutation, Query, Resolver, Root } from 'type-graphql';
import { previewMessage, sendTest } from '../../app/messages/preview.ts';
import { detailsOf, reasonOf, type SendDetails } from '../../app/messages/sends.ts';
import { lookUpPerson } from '../../app/profiles/lookup.ts';
import type { Send } from '../../domain/message/send.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, idArg, optionalArg } from '../common/decorators.ts';
import { lookUp } from '../common/entity.ts';
import { DateTime, JsonScalar } from '../common/scalars.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { IdentityInput, ProfileType } from '../profiles/profile-types.ts';
import { PreviewType, SendType, TestSendType } from './send-types.ts';

const personArg = () =>
  optionalArg('identity', () => IdentityInput, 'Whose fields fill it. Without one they are empty.');

const dataArg = () => optionalArg('data', () => JsonScalar, 'For a transactional message.');

const toArg = () => optionalArg('to', () => String, 'The address that gets a test mail.');
const stepArg = () => arg('step', () => ID, "A send step's id.");

const details = new WeakMap<Send, Promise<SendDetails>>();

/** Several fields come from one read of the person's stream. */
function detailsOnce({ app, caller }: GraphqlContext, send: Send): Promise<SendDetails> {
  const reading = details.get(send) ?? detailsOf(app, caller, send);
  details.set(send, reading);
  return reading;
}

@Resolver(() => SendType)
export class SendResolver {
  @Query(() => PreviewType, { description: 'A mail, notification or webhook, personalised.' })
  previewMessage(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg('experience') experience: string,
    @personArg() identity?: IdentityInput | null,
    @dataArg() data?: unknown,
  ) {
    return previewMessage(app, caller, { message: experience, identity, data });
  }

  @Mutation(() => TestSendType, { description: 'Sends one message now. It is no delivery.' })
  sendTestMessage(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg('experience') experience: string,
    @personArg() identity?: IdentityInput | null,
    @toArg() to?: string | null,
    @dataArg() data?: unknown,
  ) {
    return sendTest(app, caller, { message: experience, identity, to, data });
  }

  @Query(() => PreviewType, {
    description: "A send step of a journey's draft, with the person's own latest trigger.",
  })
  previewJourneyStep(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg('journey') journey: string,
    @stepArg() step: string,
    @personArg() identity?: IdentityInput | null,
  ) {
    return previewMessage(app, caller, { message: { journey, step }, identity });
  }

  @Mutation(() => TestSendType, {
    description: "Sends a step of a journey's draft now, as a test.",
  })
  sendTestJourneyStep(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg('journey') journey: string,
    @stepArg() step: string,
    @personArg() identity?: IdentityInput | null,
    @toArg() to?: string | null,
  ) {
    return sendTest(app, caller, { message: { journey, step }, identity, to });
  }

  @FieldResolver(() => ExperienceType, { description: 'What is sent.' })
  experience(@Root() { experienceId }: Send, @Ctx() { app, caller }: GraphqlContext) {
    return lookUp(app.read(caller), 'experiences', experienceId);
  }

  @FieldResolver(() => ProfileType, { nullable: true, description: 'To whom.' })
  profile(@Root() { profileId }: Send, @Ctx() { app, caller }: GraphqlContext) {
    return lookUpPerson(app, caller, { key: 'id', value: profileId });
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: 'Why it is held up, skipped or unconfirmed, in words.',
  })
  reason(@Root() send: Send, @Ctx() { app }: GraphqlContext) {
    return reasonOf(app, send);
  }

  @FieldResolver(() => DateTime, { description: 'When it was queued.' })
  queuedAt(@Root() { queued }: Send) {
    return queued.at;
  }

  @FieldResolver(() => DateTime, {
    nullable: true,
    description: 'When it is next looked at, unless what holds it up changes sooner.',
  })
  nextCheckAt(@Root() { checkAt }: Send) {
    return checkAt;
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: 'The email address, or the push endpoints with spaces between them.',
  })
  async address(@Root() send: Send, @Ctx() context: GraphqlContext) {
    return (await detailsOnce(context, send)).address;
  }

  @FieldResolver(() => String, { nullable: true, description: 'Its subject or title, as sent.' })
  async subject(@Root() send: Send, @Ctx() context: GraphqlContext) {
    return (await detailsOnce(context, send)).subject;
  }

  @FieldResolver(() => Int, { nullable: true, description: "The experience's version then." })
  async experienceVersion(@Root() send: Send, @Ctx() context: GraphqlContext) {
    return (await detailsOnce(context, send)).experienceVersion;
  }

  @FieldResolver(() => Int, {
    nullable: true,
    description: 'The revision of the whole configuration then, which fixes every other version.',
  })
  async configRevision(@Root() send: Send, @Ctx() context: GraphqlContext) {
    return (await detailsOnce(context, send)).configRevision;
  }

  @FieldResolver(() => [String], {
    description: 'The rules and values that had the person in the target then, or out of it.',
  })
  async grounds(@Root() send: Send, @Ctx() context: GraphqlContext) {
    return (await detailsOnce(context, send)).grounds ?? [];
  }
}
