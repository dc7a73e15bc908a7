import { Args, Ctx, ID, Int, Mutation, Query, Resolver } from 'type-graphql';
import { earlierRows } from '../../app/collection/earlier-rows.ts';
import {
  finishImport,
  type ImportInput,
  importEvents,
  listImports,
  startImport,
} from '../../app/collection/imports.ts';
import type { Likeness } from '../../domain/activity/likeness.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { EarlierRow } from '../../files/overlap.ts';
import type { ImportUndo } from '../../projections/imports/import-projection.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  enumType,
  field,
  inputType,
  objectType,
  optionalField,
} from '../common/decorators.ts';
import { PageArgs, pageType } from '../common/paging.ts';
import { DateTime, JsonScalar } from '../common/scalars.ts';
import { TrackResultType } from './track-resolver.ts';

const TRIGGER = 'Whether its rows may set off sends.';

@objectType('ImportUndoProgress', 'How far the undo of an import has come.')
class ImportUndoProgress {
  @field(() => DateTime, 'When it started.')
  startedAt!: Instant;

  @field(() => String, 'The name of the key that started it.')
  startedBy!: string;

  @optionalField(() => DateTime, 'When it finished, if it has.')
  finishedAt!: Instant | null;

  @field(() => Int, 'How many events it has taken back so far.')
  events!: number;
}

@objectType('Import', 'One load of past data.')
export class ImportType {
  @field(() => ID, 'Never changes.')
  id!: string;

  @field(() => String, 'Usually the names of the files.')
  name!: string;

  @field(() => Boolean, TRIGGER)
  trigger!: boolean;

  @field(() => DateTime, 'When it started.')
  startedAt!: Instant;

  @field(() => String, 'The name of the key that started it.')
  startedBy!: string;

  @optionalField(() => DateTime, 'When it finished, if it has.')
  finishedAt!: Instant | null;

  @field(() => Int, 'How many events were stored.')
  accepted!: number;

  @field(() => Int, 'How many had been imported before.')
  duplicates!: number;

  @field(() => Int, 'How many were refused.')
  rejected!: number;

  @optionalField(() => ImportUndoProgress, 'Its undo, once that has begun.')
  undo?: ImportUndo;
}

const ImportPage = pageType('Import', ImportType);

@inputType('StartImportInput', 'A new import.')
class StartImportInput implements ImportInput {
  @field(() => String, 'Usually the names of the files.')
  name!: string;

  @field(() => Boolean, TRIGGER, false)
  trigger!: boolean;
}

const LikenessType = enumType<Likeness>('Likeness', 'How an event is like an imported one.', {
  REPEATS: 'It is that event, or the same line of the same order.',
  RESTATES: 'It is that line with a change. The order still counts once.',
  RESEMBLES: 'It has the same person and time or amount, and no id to tell them apart.',
});

@objectType('EarlierRow', 'An event that an import stored.')
class EarlierRowType implements EarlierRow {
  @field(() => ID, 'Its `messageId`, or else its place in the log.')
  id!: string;

  @field(() => LikenessType, 'How the new event is like it.')
  likeness!: Likeness;

  @field(() => Boolean, 'Whether the new event says more about the person.')
  addsToProfile!: boolean;
}

@Resolver()
export class ImportResolver {
  @Query(() => ImportPage, { description: 'Imports, newest first.' })
  imports(@Ctx() { app, caller }: GraphqlContext, @Args(() => PageArgs) page: PageArgs) {
    return listImports(app, caller, page);
  }

  @Query(() => [[EarlierRowType]], {
    nullable: true,
    description: 'For each event, the imported ones that it may be. Null before the first import.',
  })
  earlierRows(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('events', () => [JsonScalar], 'Standard-schema events.') events: unknown[],
  ) {
    return earlierRows(app, caller, events);
  }

  @Mutation(() => ImportType, { description: 'Starts an import. Those it changes wait for it.' })
  startImport(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => StartImportInput, 'The new import.') input: StartImportInput,
  ) {
    return startImport(app, caller, input);
  }

  @Mutation(() => TrackResultType, { description: 'Like `track`, as part of an import.' })
  importEvents(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('id', () => ID, 'The import.') id: string,
    @arg('events', () => [JsonScalar], 'Standard-schema events.') events: unknown[],
  ) {
    return importEvents(app, caller, id, events);
  }

  @Mutation(() => ImportType, { description: 'Ends an import.' })
  finishImport(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('id', () => ID, 'The import.') id: string,
  ) {
    return finishImport(app, caller, id);
  }
}
