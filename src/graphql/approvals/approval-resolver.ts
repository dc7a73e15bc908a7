import {
  Args,
  ArgsType,
  Ctx,
  FieldResolver,
  ID,
  Int,
  Mutation,
  Query,
  Resolver,
  Root,
} from 'type-graphql';
import { whyInEffect } from '../../app/configuration/drafts.ts';
import type { ApprovableKind, Approval, ApprovalStatus } from '../../domain/approval/approval.ts';
import * as commands from '../../domain/approval/commands.ts';
import {
  changedSinceAsked,
  fingerprintOf,
  versionsUnderReview,
} from '../../domain/approval/review.ts';
import type { Command } from '../../domain/catalog/context.ts';
import { getAny } from '../../domain/catalog/lookup.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Recipients } from '../../domain/experience/experience.ts';
import { DependentType } from '../audiences/audience-types.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  enumType,
  field,
  idArg,
  inputType,
  objectType,
  optionalArg,
  optionalField,
} from '../common/decorators.ts';
import { changed, created, EntityType, pageOfKind, type Viewed, viewed } from '../common/entity.ts';
import { PageArgs, pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { RecipientsEnum } from '../experiences/experience-types.ts';

const KINDS = {
  EXPERIENCE: 'experiences',
  BROADCAST: 'broadcasts',
  JOURNEY: 'journeys',
} as const satisfies Record<string, ApprovableKind>;

const KindEnum = enumType<keyof typeof KINDS>('ApprovalKind', 'What can be asked for.', {
  EXPERIENCE: "To publish a campaign's experience.",
  BROADCAST: 'To start a broadcast.',
  JOURNEY: "To publish a journey's draft.",
});

const StatusEnum = enumType<ApprovalStatus>('ApprovalStatus', 'What has come of a request.', {
  WAITING: 'No editor has answered.',
  APPROVED: 'An editor approved it, which published it.',
  DECLINED: 'An editor declined it, with a note.',
  CLOSED: 'It was withdrawn or asked again, or its subject was published or deleted without it.',
});

const AS_PUBLISHED = 'For an experience, as in `publishExperience`.';

@inputType('PublishOptionsInput', 'How an experience is to be published.')
@objectType('PublishOptions', 'How an experience is to be published.')
class PublishOptionsType {
  @optionalField(() => RecipientsEnum, AS_PUBLISHED)
  recipients?: Recipients | null;

  @optionalField(() => DateTime, AS_PUBLISHED)
  startDate?: Instant | null;

  @optionalField(() => DateTime, AS_PUBLISHED)
  endDate?: Instant | null;

  @optionalField(() => Boolean, AS_PUBLISHED)
  variant?: boolean | null;
}

@objectType(
  'Approval',
  'A request that an editor publish a draft. `createdBy` asked, and `updatedBy` answered.',
)
class ApprovalType extends EntityType {
  @field(() => ID, 'The experience, broadcast or journey.')
  subjectId!: string;

  @optionalField(() => String, 'What was said with the request.')
  note!: string | null;

  @field(() => StatusEnum, 'What has come of it.')
  status!: ApprovalStatus;

  @optionalField(() => String, 'What the editor said.')
  answer!: string | null;
}

const ApprovalPage = pageType('Approval', ApprovalType);

@inputType('RequestApprovalInput', 'A request for approval.')
class RequestApprovalInput extends PublishOptionsType {
  @field(() => KindEnum, 'What the subject is.')
  kind!: keyof typeof KINDS;

  @field(() => ID, "The subject's id or slug.")
  id!: string;

  @optionalField(() => String, 'For the editor.')
  note?: string | null;

  @optionalField(() => Int, 'Refuse with CONFLICT if the subject has any other version.')
  expectedVersion?: number | null;
}

@ArgsType()
class ApprovalArgs extends PageArgs {
  @optionalField(() => StatusEnum, 'Only those with this status.')
  status?: ApprovalStatus | null;

  @optionalField(() => ID, 'Only those about the object with this id.')
  subject?: string | null;
}

async function answered({ app, caller }: GraphqlContext, id: string, command: Command) {
  const { catalog } = await app.change(caller, command, 'edit');
  return viewed(catalog, getAny(catalog, 'approvals', id));
}

@Resolver(() => ApprovalType)
export class ApprovalResolver {
  @Query(() => ApprovalPage, { description: 'Requests for approval, newest first.' })
  approvals(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => ApprovalArgs) { status, subject, ...page }: ApprovalArgs,
  ) {
    const keep = (each: Approval) =>
      each.status === (status ?? each.status) && each.subjectId === (subject ?? each.subjectId);
    return pageOfKind(
      app.read(caller),
      'approvals',
      { ...page, newestFirst: true },
      app.limits,
      keep,
    );
  }

  @Query(() => String, {
    nullable: true,
    description: 'Why a drafter cannot change an object, if it is live or something live uses it.',
  })
  whyInEffect(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('id', () => ID, 'The id of an object of any kind.') id: string,
  ) {
    return whyInEffect(app, caller, id);
  }

  @FieldResolver(() => PublishOptionsType, {
    description: 'What approving it publishes an experience with.',
  })
  options(@Root() { catalog, subjectId, options }: Viewed<Approval>) {
    const { startDate, endDate } = catalog.experiences.get(subjectId) ?? {};
    return { startDate, endDate, ...options };
  }

  @FieldResolver(() => KindEnum, { description: 'What its subject is.' })
  kind(@Root() { subjectKind }: Approval) {
    return Object.entries(KINDS).find(([, kind]) => kind === subjectKind)?.[0];
  }

  @FieldResolver(() => [DependentType], {
    description:
      'While it waits: the subject and whatever it uses, if they have changed since it was asked.',
  })
  changed(@Root() approval: Viewed<Approval>) {
    return approval.status === 'WAITING' ? changedSinceAsked(approval.catalog, approval) : [];
  }

  @FieldResolver(() => String, {
    description: 'Stands for the subject and all that it uses, as they are now.',
  })
  fingerprint(@Root() approval: Viewed<Approval>) {
    return fingerprintOf(versionsUnderReview(approval.catalog, approval));
  }

  @FieldResolver(() => Boolean, {
    description: 'Whether the caller asked, and so can withdraw it.',
  })
  isMine(@Root() { createdBy }: Approval, @Ctx() { caller }: GraphqlContext) {
    return createdBy === caller.name;
  }

  @Mutation(() => ApprovalType, {
    description: 'Asks an editor to publish a draft. Needs DRAFTER.',
  })
  requestApproval(
    @Ctx() context: GraphqlContext,
    @arg('input', () => RequestApprovalInput, 'The request.') input: RequestApprovalInput,
  ) {
    return created(
      context,
      'approvals',
      commands.requestApproval({ ...input, kind: KINDS[input.kind] }),
    );
  }

  @Mutation(() => ApprovalType, { description: "Takes back the caller's own request." })
  withdrawApproval(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'approvals', id, commands.withdraw(id));
  }

  @Mutation(() => ApprovalType, {
    description:
      'Publishes the subject, or is a CONFLICT if it or anything that it uses has changed. Needs EDITOR.',
  })
  @confirmable()
  approve(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @optionalArg(
      'fingerprint',
      () => String,
      'That of what was reviewed. By default, of what was asked for.',
    )
    fingerprint?: string | null,
    @optionalArg('note', () => String, 'For whoever asked.') note?: string | null,
  ) {
    return answered(context, id, commands.approve(id, fingerprint, note));
  }

  @Mutation(() => ApprovalType, { description: 'Turns a request down. Needs EDITOR.' })
  declineApproval(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('note', () => String, 'What has to change.') note: string,
  ) {
    return answered(context, id, commands.decline(id, note));
  }
}
