import { Ctx, FieldResolver, Query, Resolver, Root } from 'type-graphql';
import { checksOfExperience } from '../../app/mail/checks.ts';
import { checksOfDraft, previewMail } from '../../app/mail/drafts.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { mailStarters } from '../../domain/mail/starters.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg } from '../common/decorators.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import {
  MailChecksInput,
  MailCheckType,
  MailPreviewType,
  MailStarterType,
  PreviewMailInput,
} from './mail-types.ts';

@Resolver()
export class MailResolver {
  @Query(() => MailPreviewType, { description: 'An unsaved mail, personalised.' })
  previewMail(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => PreviewMailInput, 'What, and as whom.') input: PreviewMailInput,
  ) {
    return previewMail(app, caller, input);
  }

  @Query(() => [MailCheckType], { description: "An unsaved mail's checks, the gravest first." })
  mailChecks(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => MailChecksInput, 'What, and for whom.') input: MailChecksInput,
  ) {
    return checksOfDraft(app, caller, input);
  }

  @Query(() => [MailStarterType], { description: 'Mails to begin from.' })
  mailStarters(@Ctx() { app, caller }: GraphqlContext) {
    return mailStarters(app.read(caller).settings);
  }
}

@Resolver(() => ExperienceType)
export class ExperienceMailResolver {
  @FieldResolver(() => [MailCheckType], {
    description: "Its mail's checks today, the gravest first. Empty for anything but a mail.",
  })
  mailChecks(@Root() experience: Experience, @Ctx() { app, caller }: GraphqlContext) {
    return checksOfExperience(app, caller, experience);
  }
}
