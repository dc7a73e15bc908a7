import { Checkbox } from '@mantine/core';
import { ChannelFields } from '../../experiences/editor/channel-fields.tsx';
import { ContentFields } from '../../experiences/editor/message-fields.tsx';
import { Preview } from '../../experiences/preview/preview.tsx';
import { MessageScope } from '../../forms/personal/scope.ts';
import { providerOf, useIntegrations } from '../../integrations/providers.ts';
import { TopicSelect } from '../../settings/topics/topic-select.tsx';
import { Loaded } from '../../ui/states.tsx';
import { useScene } from '../canvas/scene.ts';
import type { StepOf } from '../draft/step.ts';
import type { StepFieldsProps } from './step-props.ts';
import { valuesOfTrigger } from './trigger-values.ts';

export function SendFields({ form }: StepFieldsProps) {
  const { provider, detail, transactional }: StepOf<'send'> = form.values;
  const { draft, journey, edits } = useScene();
  const { trigger } = draft;
  const scope = {
    journey,
    audience: draft.audience ?? (trigger.kind === 'audience' ? trigger.audience : null),
    transactional,
    values: valuesOfTrigger(trigger),
    isFixed: !edits,
  };

  return (
    <Loaded query={useIntegrations()}>
      {(integrations) => (
        <MessageScope value={scope}>
          <ChannelFields form={form} integrations={integrations} modes={['send']} />
          <ContentFields form={form} path="detail" provider={providerOf(integrations, provider)} />
          {!transactional && <TopicSelect {...form.getInputProps('topic')} />}
          {(trigger.kind === 'event' || transactional) && (
            <Checkbox
              label="It is owed to the person, like a receipt"
              description="It needs no marketing consent. Only events from your own server set it off."
              {...form.getInputProps('transactional', { type: 'checkbox' })}
            />
          )}
          {providerOf(integrations, provider)?.channel === 'sms' && (
            <Preview
              values={{ provider, detail, mode: 'send' }}
              integrations={integrations}
              data={transactional ? {} : undefined}
            />
          )}
        </MessageScope>
      )}
    </Loaded>
  );
}
