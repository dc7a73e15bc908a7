import { Ctx, FieldResolver, Float, Mutation, Query, Resolver, Root } from 'type-graphql';
import {
  backfillProgress,
  createComputedField,
  labelOf,
  updateComputedField,
} from '../../app/profiles/computed-fields.ts';
import { allLive, find } from '../../domain/catalog/lookup.ts';
import { deleteComputedField } from '../../domain/profile/computed/commands.ts';
import { type ComputedField, isArithmetic } from '../../domain/profile/computed/computed-field.ts';
import { readersOf } from '../../domain/profile/computed/readers.ts';
import { printFilter } from '../../domain/rules/filter/print.ts';
import { DependentType } from '../audiences/audience-types.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, expectedVersionArg, idArg } from '../common/decorators.ts';
import { changed } from '../common/entity.ts';
import {
  ComputedFieldType,
  CreateComputedFieldInput,
  FormulaType,
  UpdateComputedFieldInput,
} from './computed-field-types.ts';

@Resolver(() => ComputedFieldType)
export class ComputedFieldResolver {
  @Query(() => ComputedFieldType, { nullable: true, description: 'One computed field.' })
  computedField(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return find(app.read(caller), 'computedFields', id);
  }

  @Query(() => [ComputedFieldType], { description: 'The computed fields, oldest first.' })
  computedFields(@Ctx() { app, caller }: GraphqlContext) {
    return allLive(app.read(caller), 'computedFields');
  }

  @Mutation(() => ComputedFieldType, {
    description: 'Defines a field. It answers once the field holds for all history.',
  })
  createComputedField(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => CreateComputedFieldInput, 'The new field.') input: CreateComputedFieldInput,
  ) {
    return createComputedField(app, caller, input);
  }

  @Mutation(() => ComputedFieldType, {
    description: 'Changes a computed field. Its type cannot change while an audience reads it.',
  })
  @confirmable()
  updateComputedField(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateComputedFieldInput, 'What changes.') input: UpdateComputedFieldInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return updateComputedField(app, caller, id, input, expectedVersion);
  }

  @Mutation(() => ComputedFieldType, { description: 'IN_USE while an audience reads the field.' })
  deleteComputedField(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'computedFields', id, deleteComputedField(id));
  }

  @FieldResolver(() => FormulaType, { description: 'How its value follows from events.' })
  formula(@Root() { formula }: ComputedField) {
    if (isArithmetic(formula)) return formula;
    return { ...formula, filter: printFilter(formula.rule, () => undefined) };
  }

  @FieldResolver(() => String, {
    description: 'Its name, with a suffix if another field has it too.',
  })
  label(@Ctx() { app, caller }: GraphqlContext, @Root() field: ComputedField) {
    return labelOf(app, caller, field);
  }

  @FieldResolver(() => [DependentType], {
    description: 'The audiences that read it, and the experiences and exports that name it.',
  })
  dependents(@Ctx() { app, caller }: GraphqlContext, @Root() { slug }: ComputedField) {
    return readersOf(app.read(caller), slug);
  }

  @FieldResolver(() => Float, { description: 'How much of its history it has here, 0 to 1.' })
  progress(@Ctx() { app, caller }: GraphqlContext, @Root() field: ComputedField) {
    return backfillProgress(app, caller, field);
  }
}
