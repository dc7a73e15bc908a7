import { Anchor, Select, SimpleGrid } from '@mantine/core';
import { useRef } from 'react';
import { Link } from 'react-router';
import {
  channelOf,
  type Integrations,
  type Provider,
  providerOf,
} from '../../integrations/providers.ts';
import { blankDetail, type Detail, type ExperienceForm } from './values.ts';

function labelOf({ name, channel }: Provider, mode: string): string {
  if (mode === 'show') return 'Widget on your website';
  if (mode === 'sync') return `List kept in step with ${name}`;
  return channel === 'webhook' ? 'Webhook call' : `${channelOf(channel).label} through ${name}`;
}

interface ChannelFieldsProps {
  form: ExperienceForm;
  integrations: Integrations;
  isLocked: boolean;
}

export function ChannelFields({ form, integrations, isLocked }: ChannelFieldsProps) {
  const { provider, mode, detail } = form.values;
  /** What was typed for each channel, in case the user comes back to it. */
  const typed = useRef(new Map<string, Detail>());
  const connectionsTo = (slug: string) =>
    integrations.connections.filter((each) => each.provider === slug);
  const connections = connectionsTo(provider);

  const routes = ['show', 'send', 'sync'].flatMap((each) =>
    integrations.providers
      .filter(({ modes }) => modes.includes(each))
      .map((offer) => ({ value: `${offer.slug} ${each}`, label: labelOf(offer, each) })),
  );

  function choose(route: string | null) {
    const [slug, newMode] = route?.split(' ') ?? [];
    if (!slug || !newMode) return;

    const kindOf = (name: string, how: string) =>
      how === 'sync' ? name : `${providerOf(integrations, name)?.channel} ${how}`;
    typed.current.set(kindOf(provider, mode), detail);
    const [only, ...others] = connectionsTo(slug);
    form.setValues({
      provider: slug,
      mode: newMode,
      connection: only && others.length === 0 ? only.id : null,
      detail: typed.current.get(kindOf(slug, newMode)) ?? blankDetail(slug),
    });
  }

  const needsConnection = Boolean(providerOf(integrations, provider)?.connectionForm);
  return (
    <SimpleGrid cols={{ base: 1, sm: needsConnection ? 2 : 1 }}>
      <Select
        label="Channel"
        description={isLocked && 'Unpublish it to change this.'}
        disabled={isLocked}
        allowDeselect={false}
        maxDropdownHeight={360}
        data={routes}
        {...form.getInputProps('provider')}
        value={`${provider} ${mode}`}
        onChange={choose}
      />
      {needsConnection && (
        <Select
          label="Connection"
          placeholder={connections.length > 0 ? 'Choose one' : 'None yet'}
          description={
            connections.length === 0 && (
              <>
                To publish, first add one under{' '}
                <Anchor component={Link} to="/integrations" target="_blank" underline="always">
                  Integrations
                </Anchor>
                .
              </>
            )
          }
          allowDeselect={false}
          data={connections.map(({ id, name }) => ({ value: id, label: name }))}
          {...form.getInputProps('connection')}
        />
      )}
    </SimpleGrid>
  );
}
