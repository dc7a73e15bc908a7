import { ID, Int } from 'type-graphql';
import type { MailCheck } from '../../domain/mail/checks/check.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { JsonScalar } from '../common/scalars.ts';
import { VehicleInput } from '../experiences/vehicle-types.ts';
import { IdentityInput } from '../profiles/profile-types.ts';

const CodeEnum = enumType<MailCheck['code']>('MailCheckCode', 'What a check of a mail found.', {
  CANNOT_RENDER: 'Its Liquid or MJML is broken.',
  NO_SUBJECT: 'It has no subject.',
  BAD_LINK: 'A link is empty, relative or has no scheme.',
  NO_POOL: 'A coupon block has no pool.',
  NO_PICTURE: 'An uploaded picture is not there.',
  NO_CART: 'It lists the cart, and some of its audience have none.',
  MISSPELT_FIELD: 'It reads a field that nobody has, whose name is close to a real one.',
  UNKNOWN_FIELD: 'It reads a field that nobody has.',
  MISSING_VALUE: 'It prints a field that some of its audience lack, with no fallback.',
  NO_ALT_TEXT: 'A picture has no alt text.',
  EMPTY_BLOCK: 'A block has nothing to show.',
  CLIPPED: 'Its HTML is past the size at which Gmail cuts it off.',
  NO_POSTAL_ADDRESS: 'Its footer has no postal address.',
  TEXT_ONLY: 'It has only text, and so tracks nothing.',
});

const SeverityEnum = enumType<MailCheck['severity']>('MailCheckSeverity', 'How grave it is.', {
  ERROR: 'It refuses a publish. `confirm` gets past all but CANNOT_RENDER and NO_SUBJECT.',
  WARNING: 'It is unlikely to be meant.',
  NOTE: 'It is good to know.',
});

@objectType('MailCheck', 'Something to know about a mail before it goes out.')
export class MailCheckType implements MailCheck {
  @field(() => CodeEnum, 'Its kind.')
  code!: MailCheck['code'];

  @field(() => SeverityEnum, 'How grave it is.')
  severity!: MailCheck['severity'];

  @field(() => String, 'In words.')
  message!: string;

  @optionalField(() => ID, "The `id` of the mail's own block that it is about.")
  blockId?: string;

  @optionalField(() => Int, 'How many people it concerns.')
  count?: number;
}

@inputType('MailDraftInput', 'A mail that need not be saved or complete.')
abstract class MailDraftInput {
  @field(() => VehicleInput, 'Its content.')
  vehicle!: VehicleInput;

  @optionalField(() => ID, 'The journey that it is a step of, whose trigger is its `event`.')
  journey?: string | null;

  @optionalField(() => Boolean, 'It has no link to unsubscribe, and no UTM tags.')
  transactional?: boolean | null;
}

@inputType('MailChecksInput', 'A mail to check.')
export class MailChecksInput extends MailDraftInput {
  @optionalField(() => ID, 'Who would get it. Everyone, unless given.')
  audience?: string | null;
}

@inputType('PreviewMailInput', 'A mail to show.')
export class PreviewMailInput extends MailDraftInput {
  @optionalField(() => IdentityInput, 'Whose fields fill it. Without one they are empty.')
  identity?: IdentityInput | null;

  @optionalField(() => JsonScalar, "A call's data. With it, the mail is transactional by default.")
  data?: unknown;

  @optionalField(
    () => Boolean,
    'For an editor. Empty blocks show samples, a block with an id has the class `block-<id>`, ' +
      "and with no identity every audience's blocks show.",
  )
  samples?: boolean | null;
}

@objectType('MailPreview', 'A mail as a person would get it, with its links not tracked.')
export class MailPreviewType {
  @optionalField(() => String, 'Its subject.')
  subject?: string;

  @optionalField(() => String, 'What an inbox shows after the subject.')
  preheader?: string;

  @optionalField(() => String, 'Its HTML part.')
  html?: string;

  @field(() => String, 'Its text part.')
  text!: string;
}

@objectType('MailStarter', 'A mail to begin from.')
export class MailStarterType {
  @field(() => String, 'Never changes.')
  slug!: string;

  @field(() => String, 'The name that people see.')
  name!: string;

  @field(() => String, 'What it is for.')
  description!: string;

  @field(() => JsonScalar, "A vehicle's detail, with the brand's name and link filled in.")
  detail!: unknown;
}
