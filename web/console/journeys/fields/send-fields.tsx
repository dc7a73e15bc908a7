import { Checkbox } from '@mantine/core';
import { ChannelFields } from '../../experiences/editor/channel-fields.tsx';
import { ContentFields } from '../../experiences/editor/message-fields.tsx';
import { MoreSnippets } from '../../forms/personal-text.tsx';
import { providerOf, useIntegrations } from '../../integrations/providers.ts';
import { Loaded } from '../../ui/states.tsx';
import { useScene } from '../canvas/scene.ts';
import type { StepOf } from '../draft/step.ts';
import { type Trigger, usualKey } from '../draft/trigger.ts';
import type { StepFieldsProps } from './step-props.ts';

const ITEMS = "{{ event.items | map: 'name' | join: ', ' }}";

function snippetsFor({ kind, event, change }: Trigger): Record<string, string> {
  if (kind === 'date') return { 'The date': "{{ event.date | date: '%B %-d' }}" };
  if (kind === 'audience') return {};
  if (kind === 'product') {
    return {
      'The product': '{{ event.item.name }}',
      'Link to the product': '{{ event.item.url }}',
      'Its price': '{{ event.item.value | money }}',
      ...(change === 'PRICE_DROP' && { 'Its old price': '{{ event.oldPrice | money }}' }),
    };
  }
  if (usualKey(event) === 'cart.cartId') return { 'Items in the cart': ITEMS };
  if (usualKey(event) === null) return { 'Product of the event': '{{ event.item.name }}' };
  return {
    'Items of the order': ITEMS,
    'Number of the order': '{{ event.transaction.orderId }}',
    'Total of the order': '{{ event.transaction.total | money: event.transaction.currency }}',
  };
}

export function SendFields({ form }: StepFieldsProps) {
  const { provider, transactional }: StepOf<'send'> = form.values;
  const { trigger } = useScene().draft;

  return (
    <Loaded query={useIntegrations()}>
      {(integrations) => (
        <MoreSnippets value={snippetsFor(trigger)}>
          <ChannelFields form={form} integrations={integrations} modes={['send']} />
          <ContentFields form={form} path="detail" provider={providerOf(integrations, provider)} />
          {(trigger.kind === 'event' || transactional) && (
            <Checkbox
              label="It is owed to the person, like a receipt"
              description="It needs no marketing consent. Only events from your own server set it off."
              {...form.getInputProps('transactional', { type: 'checkbox' })}
            />
          )}
        </MoreSnippets>
      )}
    </Loaded>
  );
}
