import { Float, ID, Int } from 'type-graphql';
import type { DidInput, SenderInput } from '../../domain/rules/did/input.ts';
import { field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { EventMatchType } from '../common/event-match-type.ts';

const SENDER = 'One experience, broadcast or journey.';

@objectType('MessageSource', SENDER)
@inputType('MessageSourceInput', SENDER)
class MessageSourceType implements SenderInput {
  @optionalField(() => ID, 'An id or a slug.')
  experience?: string | null;

  @optionalField(() => ID, 'An id or a slug. All of its variants count.')
  broadcast?: string | null;

  @optionalField(() => ID, 'An id or a slug. All of its messages count.')
  journey?: string | null;
}

const DID =
  'Holds for those with so many matching events. An order is one event, and a cancelled one none.';

@objectType('Did', DID)
@inputType('DidInput', DID)
export class DidType implements DidInput {
  @field(() => String, "A type, or a custom event's name.")
  event!: string;

  @optionalField(() => String, 'FilterQL over one event, as in a computed field.')
  filter?: string | null;

  @optionalField(
    () => MessageSourceType,
    'Narrows `delivered`, `open` or `click` to its messages. A journey also has `run` and `open-run`.',
  )
  of?: MessageSourceType | null;

  @field(() => Int, 'The fewest events.', 1)
  atLeast!: number;

  @optionalField(() => Int, 'The most events.')
  atMost?: number | null;

  @optionalField(() => Float, 'Count only the events of the last so many days.')
  withinDays?: number | null;

  @optionalField(() => EventMatchType, 'Count only those with such an event strictly later.')
  followedBy?: EventMatchType | null;

  @optionalField(() => MessageSourceType, 'Narrows `followedBy`, as `of` does the event.')
  followedByOf?: MessageSourceType | null;

  @optionalField(() => EventMatchType, 'Count only those with no such event strictly later.')
  notFollowedBy?: EventMatchType | null;

  @optionalField(() => MessageSourceType, 'Narrows `notFollowedBy`, as `of` does the event.')
  notFollowedByOf?: MessageSourceType | null;
}
