import { ID } from 'type-graphql';
import type { WarningCode } from '../../domain/warnings/warning.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';

export const WarningCodeEnum = enumType<WarningCode>('WarningCode', 'Why people are missed.', {
  AUDIENCE_GONE: 'An audience that it uses is deleted or has expired.',
  EMPTY_TARGET: 'Its audiences rule each other out.',
  ALL_HELD_OUT: 'The holdout is 100%.',
  DEAD_END: 'Nobody can convert in the stage before.',
  ENDED: 'Its end date has passed.',
  ENDS_BEFORE_DUE: 'It ends before the first wait does.',
  NO_ADDRESS: 'It is a mail for people without an address.',
  NO_CURRENT_MEMBERS: 'It is for current members only, and there are none.',
  FOLLOWS_NOTHING: 'It waits for an experience that nobody gets.',
  CAP_TOO_LOW: 'The earlier steps of its drip use up a cap.',
  NO_PAGE: 'Its page rules exclude every page that they include.',
  NOTHING_TO_SHOW: 'The tag cannot show its detail.',
  SIGN_UPS_LEAVE: 'Those who send a form convert, and leave before this mail is sent.',
  OUTRANKED: 'Another experience of its campaign always wins.',
});

@objectType('WarningSubject', 'What a warning is about.')
class WarningSubjectType {
  @field(() => String, 'One of campaign, stage and experience.')
  kind!: string;

  @field(() => ID, 'Its id.')
  id!: string;

  @field(() => String, 'Its name.')
  name!: string;
}

@objectType('Remedy', 'How to mend what a warning is about.')
class RemedyType {
  @field(() => String, 'What works, in words.')
  description!: string;

  @optionalField(() => String, 'What `applyRemedy` would do. Null where you have to choose.')
  action?: string;
}

@objectType('Warning', 'Something that cannot reach the people whom it is for.')
export class WarningType {
  @field(() => WarningCodeEnum, 'Its kind.')
  code!: WarningCode;

  @field(() => WarningSubjectType, 'What misses people.')
  subject!: WarningSubjectType;

  @field(() => String, 'The reason, in words.')
  message!: string;

  @field(() => Boolean, 'False if it may still reach other people.')
  reachesNobody!: boolean;

  @field(() => RemedyType, 'How to mend it.')
  remedy!: RemedyType;
}
