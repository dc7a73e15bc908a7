import { Args, Ctx, FieldResolver, Int, Query, Resolver, Root } from 'type-graphql';
import { cityCentres } from '../../app/audiences/cities.ts';
import * as fields from '../../app/audiences/fields.ts';
import { toIso } from '../../domain/common/time.ts';
import { isEditable } from '../../domain/profile/edit.ts';
import { valueToJson } from '../../domain/profile/view.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, optionalArg } from '../common/decorators.ts';
import {
  BucketType,
  CityCentreType,
  FieldListArgs,
  KEY,
  ProfileFieldPage,
  ProfileFieldType,
  RankingArgs,
  TopValuesArgs,
  ValueCountType,
} from './field-types.ts';

@Resolver(() => ProfileFieldType)
export class ProfileFieldResolver {
  @Query(() => ProfileFieldPage, { description: 'The fields that rules can use, by name.' })
  profileFields(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => FieldListArgs) args: FieldListArgs,
  ) {
    return fields.listFields(app, caller, args);
  }

  @Query(() => ProfileFieldType, { nullable: true, description: 'One field, if it is known.' })
  profileField(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('name', () => String, 'Its name in a rule.') name: string,
  ) {
    return fields.findField(app, caller, name);
  }

  @Query(() => [String], { description: 'The data streams that have fed any field.' })
  fieldSources(@Ctx() { app, caller }: GraphqlContext) {
    return fields.listSources(app, caller);
  }

  @FieldResolver(() => Boolean, { description: 'Whether `updateProfile` can set it.' })
  editable(@Root() { name }: fields.CatalogField, @Ctx() { app }: GraphqlContext) {
    return isEditable(name) && !app.models.profiles.fields.computed().has(name);
  }

  @FieldResolver(() => Int, { description: 'Exactly how many profiles have it.' })
  profileCount(
    @Root() field: fields.CatalogField,
    @Ctx() { app, caller }: GraphqlContext,
    @optionalArg('key', () => String, KEY) key?: string | null,
  ) {
    return fields.profilesWith(app, caller, field, key);
  }

  @FieldResolver(() => [ValueCountType], { description: 'Its commonest values or set items.' })
  async topValues(
    @Root() field: fields.CatalogField,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => TopValuesArgs) args: TopValuesArgs,
  ) {
    const top = await fields.topValuesOf(app, caller, field, args);
    return top.map(({ value, count }) => ({ value: valueToJson(value), count }));
  }

  @FieldResolver(() => [ValueCountType], { description: "A map's commonest keys." })
  keys(
    @Root() field: fields.CatalogField,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => RankingArgs) args: RankingArgs,
  ) {
    return fields.keysOf(app, caller, field, args);
  }

  @FieldResolver(() => [CityCentreType], {
    description: 'For a location: the ten largest places where people in a city of this name are.',
  })
  cityCentres(
    @Root() field: fields.CatalogField,
    @Ctx() { app, caller }: GraphqlContext,
    @arg('city', () => String, 'A value of the field `city`.') city: string,
  ) {
    return cityCentres(app, caller, field, city);
  }

  @FieldResolver(() => [BucketType], {
    description: 'Its numbers or dates, in ranges of equal width.',
  })
  async histogram(
    @Root() field: fields.CatalogField,
    @Ctx() { app, caller }: GraphqlContext,
    @arg('buckets', () => Int, 'The most ranges to make.', 20) bucketsMax: number,
    @optionalArg('key', () => String, KEY) key?: string | null,
  ) {
    const histogram = await fields.histogramOf(app, caller, field, key, bucketsMax);
    const show = (edge: number) => (histogram?.type === 'date' ? toIso(edge) : edge);
    return (histogram?.buckets ?? []).map(({ from, to, count, isTail = false }) => ({
      isTail,
      from: show(from),
      to: show(to),
      count,
    }));
  }
}
