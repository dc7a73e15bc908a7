import { Args, Ctx, FieldResolver, ID, Mutation, Query, Resolver, Root } from 'type-graphql';
import { loggedPage } from '../../app/access/downloads.ts';
import { lookUpPersonAsOf } from '../../app/history/past-person.ts';
import {
  consentDetails,
  exportProfile,
  formerIdsOf,
  identifierDetails,
  joinDetails,
  phoneDetails,
} from '../../app/profiles/details.ts';
import { audiencesOf, filledPerson, lookUpPerson } from '../../app/profiles/lookup.ts';
import { searchProfiles } from '../../app/profiles/search.ts';
import { splitProfile } from '../../app/profiles/split.ts';
import type { Instant } from '../../domain/common/time.ts';
import { editableFieldsOf } from '../../domain/profile/edit.ts';
import { fieldsToJson } from '../../domain/profile/view.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, asOfArg, optionalArg } from '../common/decorators.ts';
import { allViewed } from '../common/entity.ts';
import { PageArgs } from '../common/paging.ts';
import { JsonScalar } from '../common/scalars.ts';
import {
  ConsentType,
  IdentifierType,
  type IdentityInput,
  identityArg,
  JoinType,
  PhoneType,
  ProfilePage,
  ProfileType,
} from './profile-types.ts';

@Resolver(() => ProfileType)
export class ProfileResolver {
  @Query(() => ProfileType, { nullable: true, description: 'A person, by any identifier.' })
  profile(
    @Ctx() { app, caller }: GraphqlContext,
    @identityArg() identity: IdentityInput,
    @asOfArg() asOf?: Instant | null,
  ) {
    return asOf == null
      ? lookUpPerson(app, caller, identity)
      : lookUpPersonAsOf(app, caller, identity, asOf);
  }

  @Query(() => ProfilePage, { description: 'People, or those whom a search finds.' })
  profiles(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
    @optionalArg('search', () => String, 'Any identifier, or parts of names, addresses and phones.')
    search?: string | null,
  ) {
    const reading = searchProfiles(app, caller, search, page);
    return loggedPage(app, caller, { ...page, list: 'people' }, reading);
  }

  @Query(() => JsonScalar, { description: 'All that Baton holds of a person, as one document.' })
  exportProfile(@Ctx() { app, caller }: GraphqlContext, @identityArg() identity: IdentityInput) {
    return exportProfile(app, caller, identity);
  }

  @Mutation(() => [ProfileType], {
    description: 'Takes an identifier out of its profile for good. Answers with what results.',
  })
  splitProfile(@Ctx() { app, caller }: GraphqlContext, @identityArg() identity: IdentityInput) {
    return splitProfile(app, caller, identity);
  }

  @FieldResolver(() => ID, { description: 'It still finds the person after a merge.' })
  id(@Root() { profile }: Person) {
    return profile.id;
  }

  @FieldResolver(() => [IdentifierType], { description: 'The ways in which they are known.' })
  identifiers(@Root() { profile }: Person) {
    return identifierDetails(profile);
  }

  @FieldResolver(() => [JoinType], { description: 'Why their identifiers belong together.' })
  joins(@Root() { profile }: Person) {
    return joinDetails(profile);
  }

  @FieldResolver(() => [ID], { description: 'Other ids that find them, as those merged away do.' })
  formerIds(@Root() { profile }: Person) {
    return formerIdsOf(profile);
  }

  @FieldResolver(() => [ConsentType], { description: 'One entry for each channel.' })
  consent(@Root() person: Person, @Ctx() { app }: GraphqlContext) {
    return consentDetails(app, person);
  }

  @FieldResolver(() => PhoneType, { nullable: true, description: 'Where their texts go.' })
  phone(@Root() person: Person, @Ctx() { app }: GraphqlContext) {
    return phoneDetails(app, person);
  }

  @FieldResolver(() => JsonScalar, { description: 'Field name to value; dates in ISO form.' })
  fields(@Root() person: Person) {
    return fieldsToJson(person.fields());
  }

  @FieldResolver(() => [String], { description: 'Those of `fields` that an edit can change.' })
  editableFields(@Root() { profile }: Person) {
    return editableFieldsOf(profile);
  }

  @FieldResolver(() => [AudienceType], { description: 'The audiences that they are in.' })
  async audiences(
    @Ctx() { app }: GraphqlContext,
    @Root() root: Person,
    @arg('includeGenerated', () => Boolean, 'List generated segments too.', false)
    includeGenerated: boolean,
  ) {
    const person = await filledPerson(app, root);
    return allViewed(person.plan.catalog, audiencesOf(person, includeGenerated));
  }
}
