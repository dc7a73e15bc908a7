import { ArgsType, ID, Int } from 'type-graphql';
import type { SendFilter } from '../../app/messages/sends.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Cause } from '../../domain/message/events.ts';
import type { SendStatus } from '../../domain/message/send.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { PageArgs, pageType } from '../common/paging.ts';
import { DateTime, JsonScalar } from '../common/scalars.ts';

export const SendStatusEnum = enumType<SendStatus>('SendStatus', 'How a send stands.', {
  WAITING: 'Its wait is not over, or something holds it up.',
  SENDING: 'A worker is handing it to the provider.',
  SENT: 'The provider took it.',
  UNCONFIRMED: 'It may have been sent. Only `resendUnconfirmed` tries it again.',
  FAILED: 'The provider refused it for good.',
  SKIPPED: 'It was not sent. `reason` says why.',
});

const CauseEnum = enumType<Cause>('SendCause', 'What set a send off.', {
  OPENING: 'The person was in the target when the experience opened.',
  EVENT: 'An event put them in the target.',
  TIME: 'The passing of time put them in the target.',
  EDIT: 'A change to an audience or a campaign put them in the target.',
  DELIVERY: 'They got the experience that this one follows, or one that the target reads.',
  UNDO: 'The undo of an import put them in the target. Such a send is always skipped.',
  PRODUCT: 'A product that they wanted came back in stock, or dropped in price.',
  BROADCAST: 'They were in the audience of a broadcast when it began.',
  CALL: 'A call to `sendTransactional` named them.',
});

@objectType('SendTrigger', 'What set a send off, and when.')
export class SendTriggerType {
  @field(() => CauseEnum, 'Its kind.')
  cause!: Cause;

  @field(() => DateTime, 'When Baton recorded it.')
  at!: Instant;

  @optionalField(() => String, "The event's type.")
  eventType?: string;

  @optionalField(() => ID, 'The import that the event was part of.')
  importId?: string;
}

@objectType('Send', 'One message to one person, sent or not.')
export class SendType {
  @field(() => ID, 'Once it is delivered, also the id of the decision.')
  id!: string;

  @field(() => SendStatusEnum, 'How it stands.')
  status!: SendStatus;

  @field(() => String, 'email, sms, push or webhook.')
  channel!: string;

  @field(() => SendTriggerType, 'What set it off.')
  trigger!: SendTriggerType;

  @field(() => DateTime, 'When its wait ends.')
  dueAt!: Instant;

  @optionalField(() => DateTime, 'When it was sent, refused or skipped.')
  endedAt?: Instant;

  @field(() => Int, 'How many times a worker has claimed it.')
  attempts!: number;

  @optionalField(() => String, 'Why it is held up or was skipped, such as QUIET_HOURS.')
  code?: string;

  @optionalField(() => String, "The provider's answer.")
  reply?: string;

  @optionalField(() => String, "The provider's name for the message.")
  externalId?: string;
}

export const SendPage = pageType('Send', SendType);

@ArgsType()
export class SendArgs extends PageArgs implements SendFilter {
  @optionalField(() => SendStatusEnum, 'Only those that stand so.')
  status?: SendStatus | null;
}

@objectType('Reach', "Who is in an experience's target now. Each is in the first count that fits.")
export class ReachType {
  @field(() => Int, 'The sum of the other counts.')
  inTarget!: number;

  @field(() => Int, 'They have had it, or a variant, as often as its cap allows.')
  alreadySent!: number;

  @field(() => Int, 'They opted out of its channel, bounced, or lack a required opt-in.')
  noConsent!: number;

  @field(() => Int, 'They have no email address or push subscription.')
  noAddress!: number;

  @field(() => Int, "They are in the campaign's holdout.")
  heldOut!: number;

  @field(() => Int, 'They can get it.')
  reachable!: number;

  @field(
    () => Int,
    'For a message that shows products: how many of the 1,000 most popular have no trusted description, and so may be left out.',
  )
  untrustedProducts!: number;
}

@objectType('MessagePreview', 'A message as one person would get it.')
export class PreviewType {
  @optionalField(() => String, "A mail's subject, or a notification's title.")
  subject?: string;

  @field(() => JsonScalar, 'The detail, personalised. Its links are not tracked.')
  content!: JsonObject;
}

@objectType('TestSend', 'What came of a test send.')
export class TestSendType {
  @field(() => Boolean, 'Whether the provider took it.')
  ok!: boolean;

  @field(() => String, "The provider's answer.")
  reply!: string;
}
