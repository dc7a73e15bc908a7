import { ArgsType, ID, Int } from 'type-graphql';
import type { HistoryEntry } from '../../app/history/entries.ts';
import type { HistoryFilter, HistoryRequest } from '../../app/history/history.ts';
import type { Json, JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { FieldChange } from '../../domain/history/changes.ts';
import type { UndoKind } from '../../domain/history/undo.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { pageType } from '../common/paging.ts';
import { DateTime, JsonScalar } from '../common/scalars.ts';

export const UndoKindEnum = enumType<UndoKind>('UndoKind', 'How a change can be undone.', {
  REVERT: 'Its subject goes back to how it was before, which undoes later edits too.',
  RESTORE: 'What it deleted comes back, with nothing published.',
});

@objectType('FieldChange', 'One field that an event changed.')
class FieldChangeType implements FieldChange {
  @field(() => String, 'Its path, such as `vehicle.detail.headline`.')
  field!: string;

  @optionalField(
    () => String,
    "For `steps.<id>` and what is in it, the name of the journey's step.",
  )
  step?: string;

  @optionalField(() => JsonScalar, 'Its value before, if it had one.')
  before!: Json;

  @optionalField(() => JsonScalar, 'Its value after, if it has one.')
  after!: Json;

  @field(() => Boolean, 'Whether both values are withheld, as for credentials.')
  secret!: boolean;
}

@objectType(
  'DomainEvent',
  'One change to the configuration, or a record of what was done to people.',
)
export class DomainEventType implements HistoryEntry {
  @field(() => String, 'Pass it as `after` to go on from here.')
  cursor!: string;

  @field(() => String, 'What happened, such as `Published`.')
  type!: string;

  @field(() => ID, 'The id of what it happened to.')
  subject!: string;

  @field(() => String, 'What the subject is, such as `audience`.')
  kind!: string;

  @optionalField(() => String, "The subject's name at the time. The settings and people have none.")
  name!: string | undefined;

  @field(() => Int, "The subject's version after the event, or 0 in a record.")
  version!: number;

  @field(() => String, 'The name of the key that caused it, or `baton`.')
  actor!: string;

  @field(() => DateTime, 'When it was recorded.')
  at!: Instant;

  @field(() => ID, 'Shared by all the events that one command brought about.')
  correlationId!: string;

  @field(() => JsonScalar, "For reading; its shape follows the event's latest version.")
  data!: JsonObject;

  @field(() => [FieldChangeType], "The subject's fields that differ before and after.")
  changes!: readonly FieldChange[];
}

export const DomainEventPage = pageType('DomainEvent', DomainEventType);

@ArgsType()
export class EventArgs implements HistoryFilter {
  @optionalField(() => String, 'Start after the event with this cursor.')
  after?: string | null;

  @optionalField(() => ID, 'Only the events of the object with this id.')
  subject?: string | null;

  @optionalField(() => String, 'Only those caused by the key with this name.')
  actor?: string | null;

  @optionalField(() => [String], 'Only these types of event.')
  types?: string[] | null;

  @optionalField(() => [String], 'Only the events of these kinds of object, such as `audience`.')
  kinds?: string[] | null;
}

@ArgsType()
export class HistoryArgs extends EventArgs implements HistoryRequest {
  @field(() => Int, 'How many to list.', 100)
  first!: number;

  @optionalField(() => ID, 'Only those that one command brought about.')
  correlationId?: string | null;

  @optionalField(() => DateTime, 'Only those at or after this time.')
  since?: Instant | null;

  @optionalField(() => DateTime, 'Only those at or before this time.')
  until?: Instant | null;

  @optionalField(() => String, "Only those whose actor's name has this in it, whatever the case.")
  actorContains?: string | null;

  @field(
    () => Boolean,
    'List edits and splits of people, erasures and imports too. `kinds` or `types` can also name them.',
    false,
  )
  includeRecords!: boolean;

  @field(() => Boolean, "Go past `first` to the end of the last command's events.", false)
  wholeCommands!: boolean;

  @field(() => Boolean, 'List from the latest backwards.', false)
  newestFirst!: boolean;
}
