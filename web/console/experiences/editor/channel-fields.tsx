import { Anchor, Select, SimpleGrid } from '@mantine/core';
import { useRef } from 'react';
import { Link } from 'react-router';
import type { AnyForm } from '../../forms/fields.ts';
import {
  channelOf,
  type Integrations,
  type Provider,
  providerOf,
} from '../../integrations/providers.ts';
import { blankDetail } from './values.ts';

function labelOf({ name, channel }: Provider, mode: string): string {
  if (mode === 'show') return 'Widget on your website';
  if (mode === 'sync') return `List kept in step with ${name}`;
  return channel === 'webhook' ? 'Webhook call' : `${channelOf(channel).label} through ${name}`;
}

interface ChannelFieldsProps {
  /** It has a `provider`, a `mode` and a `connection`. */
  form: AnyForm;
  integrations: Integrations;
  modes?: readonly string[];
  /** Only the providers of this channel are offered. */
  channel?: string;
  /** Why the channel cannot change, if it cannot. */
  lock?: string | false;
  /** The field that holds what is written for the channel, and what it starts as. */
  content?: { readonly field: string; blank(provider: string): unknown };
}

const ALL_MODES = ['show', 'send', 'sync'];
const DETAIL = { field: 'detail', blank: blankDetail };

/** A message goes by mail through the account's connection, unless the user chooses otherwise. */
export function firstRoute({ providers, connections }: Integrations) {
  const mailers = providers.filter(
    (each) => each.channel === 'email' && each.modes.includes('send'),
  );
  const usable = connections.filter(({ provider }) =>
    mailers.some(({ slug }) => slug === provider),
  );
  return {
    provider: usable[0]?.provider ?? 'smtp',
    mode: 'send',
    connection: usable[0]?.id ?? null,
  };
}

export function ChannelFields(props: ChannelFieldsProps) {
  const { form, integrations, modes: offered = ALL_MODES, channel, lock, content = DETAIL } = props;
  const { provider, mode } = form.values;
  /** What was typed for each channel, in case the user comes back to it. */
  const typed = useRef(new Map<string, unknown>());
  const connectionsTo = (slug: string) =>
    integrations.connections.filter((each) => each.provider === slug);
  const connections = connectionsTo(provider);

  const routes = offered.flatMap((each) =>
    integrations.providers
      .filter((offer) => offer.modes.includes(each) && offer.channel === (channel ?? offer.channel))
      .map((offer) => ({ value: `${offer.slug} ${each}`, label: labelOf(offer, each) })),
  );

  function choose(route: string | null) {
    const [slug, newMode] = route?.split(' ') ?? [];
    if (!slug || !newMode) return;

    const kindOf = (name: string, how: string) =>
      how === 'sync' ? name : `${providerOf(integrations, name)?.channel} ${how}`;
    typed.current.set(kindOf(provider, mode), form.values[content.field]);
    const [only, ...others] = connectionsTo(slug);
    form.setValues({
      provider: slug,
      mode: newMode,
      connection: only && others.length === 0 ? only.id : null,
      [content.field]: typed.current.get(kindOf(slug, newMode)) ?? content.blank(slug),
    });
  }

  const needsConnection = Boolean(providerOf(integrations, provider)?.connectionForm);
  return (
    <SimpleGrid cols={{ base: 1, sm: needsConnection ? 2 : 1 }}>
      <Select
        label="Channel"
        description={lock}
        disabled={Boolean(lock)}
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
                First add one under{' '}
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
