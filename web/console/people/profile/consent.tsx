import { Badge, Divider, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatDate } from '../../format/dates.ts';
import { humanize } from '../../format/words.ts';
import { Section } from '../../ui/section.tsx';

export const ChannelConsent = graphql(`
  fragment ChannelConsent on Consent { channel allowed stated grantedAt optedOutAt optOutUnproven bouncedAt pauseEndsAt }
`);

export const TopicConsent = graphql(`
  fragment TopicConsent on TopicChoice { topic { slug name } allowed stated grantedAt optedOutAt optOutUnproven }
`);

export const PersonPhone = graphql(`
  fragment PersonPhone on Phone { number problem stoppedAt agreedForAnother }
`);

type Phone = ResultOf<typeof PersonPhone>;
type Channel = ResultOf<typeof ChannelConsent>;

export interface Choices {
  readonly consent: readonly Channel[];
  readonly topics: readonly ResultOf<typeof TopicConsent>[];
}

/** Channels and then topics, in one shape. A topic's `channel` is its slug. */
export function choicesOf({ consent, topics }: Choices) {
  return [
    ...consent.map((each) => ({ ...each, name: humanize(each.channel), isTopic: false })),
    ...topics.map(({ topic: { slug, name }, ...each }) => {
      return { ...each, channel: slug, name, isTopic: true, bouncedAt: null, pauseEndsAt: null };
    }),
  ];
}

export function reasonFor(channel: Channel): string {
  const { allowed, stated, grantedAt, optedOutAt, optOutUnproven, bouncedAt } = channel;
  if (!allowed && bouncedAt) return `Bounced on ${formatDate(bouncedAt)}`;
  if (stated !== false && channel.pauseEndsAt)
    return `Paused until ${formatDate(channel.pauseEndsAt)}`;
  if (!allowed && optedOutAt) {
    const by = optOutUnproven ? ', by a browser that was not signed in' : '';
    return `Opted out on ${formatDate(optedOutAt)}${by}`;
  }
  if (stated) return grantedAt ? `Agreed on ${formatDate(grantedAt)}` : 'Agreed';
  return allowed ? 'Has not said' : 'Has not agreed';
}

/** What is true of the number outranks what the person said. */
function reasonForTexts(choice: Channel, phone: Phone | null): string {
  if (!phone) return choice.stated === false ? reasonFor(choice) : 'Has no phone number';
  const { number, problem, stoppedAt, agreedForAnother } = phone;
  if (stoppedAt)
    return `${number} replied STOP on ${formatDate(stoppedAt)}. Only its START lifts that.`;
  if (problem) return `${reasonFor(choice)}. ${problem}`;
  if (agreedForAnother) return `Has agreed, but not for ${number}`;
  return choice.stated ? `${reasonFor(choice)}, for ${number}` : reasonFor(choice);
}

function ChoiceRow({
  choice,
  phone,
}: {
  choice: ReturnType<typeof choicesOf>[number];
  phone: Phone | null;
}) {
  const { name, allowed, stated, pauseEndsAt } = choice;
  const [color, label] = allowed
    ? ['green', 'Allowed']
    : pauseEndsAt && stated !== false
      ? ['yellow', 'Paused']
      : ['red', 'Not allowed'];

  return (
    <Group justify="space-between" wrap="nowrap">
      <div style={{ overflowWrap: 'anywhere' }}>
        <Text fw={500}>{name}</Text>
        <Text size="xs" c="dimmed">
          {choice.channel === 'sms' ? reasonForTexts(choice, phone) : reasonFor(choice)}
        </Text>
      </div>
      <Badge color={color} flex="none">
        {label}
      </Badge>
    </Group>
  );
}

export function Consent({
  of: person,
  actions,
}: {
  of: Choices & { phone: Phone | null };
  actions: ReactNode;
}) {
  const rows = (areTopics: boolean) =>
    choicesOf(person)
      .filter(({ isTopic }) => isTopic === areTopics)
      .map((choice) => <ChoiceRow key={choice.channel} choice={choice} phone={person.phone} />);

  return (
    <Section title="Consent" actions={actions}>
      {rows(false)}
      {person.topics.length > 0 && (
        <Divider label="Topics, on the channels that they allow" labelPosition="left" />
      )}
      {rows(true)}
    </Section>
  );
}
