import { Int } from 'type-graphql';
import type { Topic } from '../../domain/topic/topic.ts';
import { field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { DescribedEntityType, NamingPatch, NewNaming } from '../common/entity.ts';
import { pageType } from '../common/paging.ts';
import { ChoiceType } from '../profiles/profile-types.ts';

const OPT_IN = 'Only those who have said yes get it. Otherwise, all who have not said no.';

@objectType('Topic', "A kind of marketing. `consent.<slug>` is a person's choice.")
export class TopicType extends DescribedEntityType implements Topic {
  @field(() => Boolean, OPT_IN)
  optIn!: boolean;
}

export const TopicPage = pageType('Topic', TopicType);

@inputType('CreateTopicInput', 'A new topic. Recipients see its name and description.')
export class CreateTopicInput extends NewNaming {
  @field(() => Boolean, OPT_IN, false)
  optIn!: boolean;
}

@inputType('UpdateTopicInput', 'An omitted field is unchanged. The slug cannot change.')
export class UpdateTopicInput extends NamingPatch {
  @optionalField(() => Boolean, OPT_IN)
  optIn?: boolean | null;
}

@objectType('TopicChoice', 'Whether a person wants one topic.')
export class TopicChoiceType extends ChoiceType {
  @field(() => TopicType, 'The topic.')
  topic!: Topic;
}

@objectType('UnknownConsentKey', 'A key under `consent` that is no channel or topic.')
export class UnknownConsentKeyType {
  @field(() => String, 'Its answers count once a topic has this slug.')
  key!: string;

  @field(() => Int, 'How many events said yes.')
  yes!: number;

  @field(() => Int, 'How many said no.')
  no!: number;
}
