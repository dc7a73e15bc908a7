import { Card, Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { countOf, formatNumber, formatPeople } from '../../format/numbers.ts';

export const ReachQuery = graphql(`
  query Reach($id: ID!, $variant: Boolean) {
    experience(id: $id) {
      reach(variant: $variant) {
        inTarget alreadySent noConsent noAddress heldOut reachable untrustedProducts
        couponShortages { message pool { id } }
      }
    }
  }
`);

type Counts = NonNullable<ResultOf<typeof ReachQuery>['experience']>['reach'];

const LEFT_OUT = [
  ['alreadySent', 'Have had it, or a variant'],
  ['noConsent', 'Opted out, paused, bounced or not opted in'],
  ['noAddress', 'No address on this channel'],
  ['heldOut', 'Held out, to measure the lift'],
] as const;

export function Reach({ counts, note }: { counts: Counts; note: string }) {
  const leftOut = LEFT_OUT.filter(([key]) => counts[key] > 0);

  return (
    <ReachCard count={counts.reachable} note={note}>
      {leftOut.length > 0 && (
        <Stack gap={4} mt="sm">
          <Line label="Qualify now" amount={formatNumber(counts.inTarget)} />
          {leftOut.map(([key, label]) => (
            <Line key={key} label={label} amount={`−${formatNumber(counts[key])}`} />
          ))}
        </Stack>
      )}
      {counts.untrustedProducts > 0 && (
        <Text mt="sm">
          Only browsers have described {countOf(counts.untrustedProducts, 'product')}. Such a
          product is left out of recommendations, and of a customer's cart unless they were signed
          in. Add them under Data › Products, or import orders that name them.
        </Text>
      )}
    </ReachCard>
  );
}

interface ReachCardProps {
  count: number;
  /** It goes on from "10 people". */
  note: string;
  children: ReactNode;
}

export function ReachCard({ count, note, children }: ReachCardProps) {
  return (
    <Card
      padding="md"
      role="group"
      aria-label="Reach"
      style={{ background: 'var(--baton-canvas)' }}
    >
      <Text fz={24} fw={600} lts="-0.02em">
        {formatPeople(count)}
      </Text>
      <Text c="dimmed">{note}</Text>
      {children}
    </Card>
  );
}

function Line({ label, amount }: { label: string; amount: string }) {
  return (
    <Group justify="space-between">
      <Text>{label}</Text>
      <Text fw={500}>{amount}</Text>
    </Group>
  );
}
