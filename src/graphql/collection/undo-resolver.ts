import { Ctx, ID, Int, Mutation, Resolver } from 'type-graphql';
import { undoImport } from '../../app/collection/undo-import.ts';
import type {
  AudienceShift,
  UndoEffect,
  UndoneSample,
  UndoReport,
} from '../../app/collection/undo-preview.ts';
import type { Audience } from '../../domain/audience/audience.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, enumType, field, objectType } from '../common/decorators.ts';
import { ProfileType } from '../profiles/profile-types.ts';

const EffectType = enumType<UndoEffect>('UndoEffect', 'What an undo does to a person.', {
  CHANGED: "They lose the import's rows.",
  SEPARATED: 'They also become the several people whom the import merged.',
  REMOVED: 'Only the import knew them, so they go.',
});

@objectType('UndonePerson', 'Someone whom an undo would change.')
class UndonePersonType implements UndoneSample {
  @field(() => ProfileType, 'As they are now.')
  person!: Person;

  @field(() => EffectType, 'What would become of them.')
  effect!: UndoEffect;
}

@objectType('AudienceShift', 'How an undo would change an audience.')
class AudienceShiftType implements AudienceShift {
  @field(() => AudienceType, 'The audience.')
  audience!: Audience;

  @field(() => Int, 'How many people it would gain.')
  joining!: number;

  @field(() => Int, 'How many it would lose.')
  leaving!: number;
}

@objectType('ImportUndo', 'What the undo of an import did, or would do.')
class ImportUndoType implements UndoReport {
  @field(() => Int, 'How many events are taken back.')
  events!: number;

  @field(() => Int, 'How many people change, counted as they are before the undo.')
  people!: number;

  @field(() => Int, 'How many of them go, since only the import knew them.')
  removed!: number;

  @field(() => Int, 'How many of them become the several people whom the import merged.')
  separated!: number;

  @field(() => [UndonePersonType], 'Up to five people for each effect. Only a dry run lists them.')
  sample!: UndoneSample[];

  @field(() => [AudienceShiftType], 'The most changed first. Only a dry run lists them.')
  audiences!: AudienceShift[];
}

@Resolver()
export class UndoResolver {
  @Mutation(() => ImportUndoType, {
    description: "Takes an import's rows back. Its opt-outs stay, and no send is set off.",
  })
  undoImport(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('id', () => ID, 'The import.') id: string,
    @arg('dryRun', () => Boolean, 'Tell what it would do, and do nothing.', false) dryRun: boolean,
  ) {
    return undoImport(app, caller, id, dryRun);
  }
}
