import { Ctx, ID, Mutation, Resolver } from 'type-graphql';
import { sendTransactional } from '../../app/messages/transactional.ts';
import { createTransactional } from '../../domain/transactional/commands.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, inputType, optionalField } from '../common/decorators.ts';
import { created, NewNaming } from '../common/entity.ts';
import { JsonScalar } from '../common/scalars.ts';
import { ABOUT, ExperienceType } from '../experiences/experience-types.ts';
import { VehicleInput } from '../experiences/vehicle-types.ts';
import { IdentityInput } from '../profiles/profile-types.ts';
import { SendType } from './send-types.ts';

@inputType('CreateTransactionalInput', 'A new transactional message. It can be sent at once.')
class CreateTransactionalInput extends NewNaming {
  @field(() => VehicleInput, ABOUT.vehicle)
  vehicle!: VehicleInput;
}

@inputType('SendTransactionalInput', 'One transactional message to one person.')
class SendTransactionalInput {
  @field(() => ID, "The message's id or slug.")
  message!: string;

  @field(() => IdentityInput, 'To whom. An unknown `email` makes its person.')
  identity!: IdentityInput;

  @optionalField(() => JsonScalar, 'An object that its templates see as `data`.')
  data?: unknown;

  @optionalField(() => String, 'The same key for the same message answers with the first send.')
  idempotencyKey?: string | null;
}

@Resolver()
export class TransactionalResolver {
  @Mutation(() => ExperienceType, {
    description: 'Makes a message that only `sendTransactional` sets off. It needs no publish.',
  })
  @confirmable()
  createTransactional(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateTransactionalInput, 'The new message.')
    input: CreateTransactionalInput,
  ) {
    return created(context, 'experiences', createTransactional(input));
  }

  @Mutation(() => SendType, {
    description: 'Queues it ahead of all marketing, and answers once it is on disk.',
  })
  sendTransactional(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => SendTransactionalInput, 'What, and to whom.') input: SendTransactionalInput,
  ) {
    return sendTransactional(app, caller, input);
  }
}
