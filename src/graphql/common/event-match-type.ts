import { field, inputType, objectType, optionalField } from './decorators.ts';

const MATCH = 'Which events count.';

@objectType('EventMatch', MATCH)
@inputType('EventMatchInput', MATCH)
export class EventMatchType {
  @field(() => String, "A type, or a custom event's name.")
  event!: string;

  @optionalField(() => String, 'FilterQL over one event, as in a computed field.')
  filter?: string | null;
}
