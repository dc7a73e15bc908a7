import { Ctx, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { connectionTrouble, experienceTrouble, type Trouble } from '../../app/jobs/health.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Connection } from '../../domain/connection/connection.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import type { GraphqlContext } from '../common/context.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { DateTime } from '../common/scalars.ts';
import { ConnectionType } from '../connections/connection-types.ts';
import { ExperienceType } from '../experiences/experience-types.ts';

const TroubleStatus = enumType<Trouble['status']>('TroubleStatus', 'Who can end a hold-up.', {
  FAILING: 'The provider fails. Baton tries again by itself.',
  PAUSED: 'Nothing is tried until someone acts.',
});

@objectType('Trouble', 'What keeps messages or a list from getting out. They wait meanwhile.')
export class TroubleType implements Trouble {
  @field(() => TroubleStatus, 'Its kind.')
  status!: Trouble['status'];

  @field(() => String, 'The cause, in words.')
  reason!: string;

  @field(() => ID, 'The job that it shows in.')
  jobId!: string;

  @optionalField(() => DateTime, 'When the back-off ends.')
  nextTryAt?: Instant;
}

@Resolver(() => ConnectionType)
export class ConnectionTroubleResolver {
  @FieldResolver(() => TroubleType, { nullable: true, description: 'Why it is failing now.' })
  trouble(@Root() { id }: Connection, @Ctx() { app, caller }: GraphqlContext) {
    return connectionTrouble(app, caller, id);
  }
}

@Resolver(() => ExperienceType)
export class ExperienceTroubleResolver {
  @FieldResolver(() => TroubleType, {
    nullable: true,
    description: 'Why it reaches nobody now, though it is published. Always current.',
  })
  trouble(@Root() { id }: Experience, @Ctx() { app, caller }: GraphqlContext) {
    return experienceTrouble(app, caller, id);
  }
}
