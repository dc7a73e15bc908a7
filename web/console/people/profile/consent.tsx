import { Badge, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatDate } from '../../format/dates.ts';
import { humanize } from '../../format/words.ts';
import { Section } from '../../ui/section.tsx';

export const ChannelConsent = graphql(`
  fragment ChannelConsent on Consent { channel allowed stated grantedAt optedOutAt optOutUnproven bouncedAt }
`);

type Channel = ResultOf<typeof ChannelConsent>;

export function reasonFor(channel: Channel): string {
  const { allowed, stated, grantedAt, optedOutAt, optOutUnproven, bouncedAt } = channel;
  if (!allowed && bouncedAt) return `Bounced on ${formatDate(bouncedAt)}`;
  if (!allowed && optedOutAt) {
    const by = optOutUnproven ? ', by a browser that was not signed in' : '';
    return `Opted out on ${formatDate(optedOutAt)}${by}`;
  }
  if (stated) return grantedAt ? `Agreed on ${formatDate(grantedAt)}` : 'Agreed';
  return allowed ? 'Has not said' : 'Has not agreed';
}

export function Consent({
  channels,
  actions,
}: {
  channels: readonly Channel[];
  actions: ReactNode;
}) {
  return (
    <Section title="Consent" actions={actions}>
      {channels.map((each) => (
        <Group key={each.channel} justify="space-between" wrap="nowrap">
          <div>
            <Text fw={500}>{humanize(each.channel)}</Text>
            <Text size="xs" c="dimmed">
              {reasonFor(each)}
            </Text>
          </div>
          <Badge color={each.allowed ? 'green' : 'red'}>
            {each.allowed ? 'Allowed' : 'Not allowed'}
          </Badge>
        </Group>
      ))}
    </Section>
  );
}
