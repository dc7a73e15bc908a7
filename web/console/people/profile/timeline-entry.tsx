import { Accordion, Group, Text, ThemeIcon } from '@mantine/core';
import { MousePointerClick, Pencil, Route, Send } from 'lucide-react';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatDateTime } from '../../format/dates.ts';
import { formatAmount } from '../../format/money.ts';
import { formatValue, isRecord, leavesOf } from '../../format/values.ts';
import { humanize } from '../../format/words.ts';
import { Facts } from '../../ui/facts.tsx';
import { activityDetail, activityTitle, activityValue } from '../activity.ts';
import { labelOf } from '../labels.ts';
import { DecisionWhy } from './decision-why.tsx';
import { describeOrder, WholeOrder } from './order.ts';
import { describeRunEntry, RunEntry, RunWhy } from './run-entry.tsx';
import { SendStory, SendWhy } from './send-why.tsx';

export const Entry = graphql(
  `
    fragment Entry on TimelineEntry {
      id kind type name at source actor data
      edit { action address }
      order { ...WholeOrder }
      experience { name broadcast { name } }
      send { ...SendStory }
      ...RunEntry
    }
  `,
  [RunEntry, SendStory, WholeOrder],
);

type TimelineEntry = ResultOf<typeof Entry>;

const DELIVERY_TITLES: Readonly<Record<string, string>> = {
  ExperienceDelivered: 'Delivered',
  ExperienceWithheld: 'Kept back for the holdout',
  ConversionObserved: 'Converted',
  AddedToList: 'Put on a fixed list',
  SendQueued: 'Message queued',
  SendHeld: 'Message held up',
  SendReleased: "Message released as the test's winner",
  SendSkipped: 'Message not sent',
  SendClaimed: 'Message handed to the provider',
  SendAccepted: 'Message accepted by the provider',
  SendRefused: 'Message refused by the provider',
  SendReopened: 'Message queued for another try',
  SendUnconfirmed: 'Message not confirmed by the provider',
  ExportEntryAccepted: 'Added to an export',
  ExportEntryPending: 'Being added to an export',
  ExportEntryRefused: 'Refused by an export',
  ExportEntryRemoved: 'Removed from an export',
};

/** Where the code of a hold or a skip says more than the step does. */
const CODE_TITLES: Readonly<Record<string, string>> = {
  TEST: "Message queued, to wait for a test's winner",
  CANCELLED: 'Message cancelled with its broadcast',
  PRODUCT_CHANGED: 'Message not sent, since the product was sold out or dear again',
  BOUGHT: 'Message not sent, since they had bought the product',
  EMPTY_CART: 'Message not sent, since the cart had nothing to show',
  UNTRUSTED: 'Message not sent, since no secret key vouched for its trigger',
  HOLDOUT: 'Message not sent, since they are in the holdout',
  BOUNCED: 'Message not sent, since the address has bounced',
};

const OUTCOME_TITLES: Readonly<Record<string, string>> = {
  open: 'Opened',
  click: 'Clicked',
  machineOpen: 'Fetched by a mail scanner or prefetcher',
  machineClick: 'Link followed by a mail scanner or prefetcher',
  bounce: 'Bounced',
  block: 'Not delivered by the provider',
  unsubscribe: 'Unsubscribed',
  complaint: 'Reported as spam',
  dismiss: 'Dismissed',
  submit: 'Filled in',
  convert: 'Converted',
};

/** What the first of an order's events says of these may be out of date. */
const IN_ORDER = /^(items?\b|transaction\.(total|cancelled)$)/;

/** The parts of a delivery's data that mean something to a reader. */
const TOLD = ['value', 'reason', 'address', 'subject', 'reply'];

const EDIT_VERBS: Readonly<Record<string, string>> = {
  add: 'Added',
  edit: 'Edited',
  merge: 'Merged with another profile',
};

function describeEdit(
  { actor, source, data }: TimelineEntry,
  edit: NonNullable<TimelineEntry['edit']>,
) {
  const set = leavesOf(isRecord(data) ? data.profile : {}).map(([path, value]) => {
    if (!path.startsWith('consent.') || typeof value !== 'boolean')
      return [path, value ?? 'Cleared'] as const;
    return [path, value ? 'Allowed' : 'Not allowed'] as const;
  });
  const facts = edit.address ? [['email', edit.address] as const, ...set] : set;
  const detail = facts.map(([path]) => labelOf(path)).join(', ');
  const title =
    source === 'journeys' ? 'Updated by a journey' : `${EDIT_VERBS[edit.action]} by ${actor}`;
  return { title, detail, facts };
}

function describe(entry: TimelineEntry) {
  if (entry.edit) return describeEdit(entry, entry.edit);

  const leaves = leavesOf(entry.data);
  const values = new Map(leaves);
  if (entry.kind === 'ACTIVITY') {
    const shown = leaves.map(([path]) => [path, activityValue(values, path)] as const);
    const facts = [...shown, ['source', entry.source] as const];
    if (entry.order) {
      const order = describeOrder(entry.order);
      return {
        ...order,
        facts: [...order.facts, ...facts.filter(([path]) => !IN_ORDER.test(path))],
      };
    }
    return { title: activityTitle(entry), detail: activityDetail(entry.data), facts };
  }

  const currency = values.get('currency');
  const facts = leaves
    .filter(([path]) => TOLD.includes(path))
    .map(
      ([path, value]) =>
        [path, path === 'value' ? formatAmount(Number(value), currency) : value] as const,
    );
  const outcome = OUTCOME_TITLES[String(values.get('outcome'))];
  if (outcome) return { title: outcome, detail: entry.experience?.name, facts };

  // Until a test has a winner, those who wait for it have no variant.
  const about = values.has('parked.code') ? entry.experience?.broadcast : entry.experience;
  const detail = [about?.name, formatValue(facts[0]?.[1])].filter(Boolean).join(' · ');
  const code = String(values.get('code') ?? values.get('parked.code'));
  if (code === 'CANCELLED' && entry.send?.experience.journey) {
    return { title: 'Message cancelled', detail, facts };
  }
  const title = CODE_TITLES[code] ?? DELIVERY_TITLES[entry.type] ?? humanize(entry.type);
  return { title, detail, facts };
}

export function EntryItem({ entry, isOpen }: { entry: TimelineEntry; isOpen: boolean }) {
  const ofRun = describeRunEntry(entry);
  const { title, detail, facts } = ofRun ?? describe(entry);
  const isDelivery = entry.kind === 'DELIVERY';
  const decisionId = isDelivery && isRecord(entry.data) ? entry.data.decisionId : undefined;
  const Icon = ofRun ? Route : isDelivery ? Send : entry.edit ? Pencil : MousePointerClick;
  const icon = (
    <ThemeIcon variant="light" radius="xl" color={isDelivery ? 'brand' : 'gray'}>
      <Icon size={14} />
    </ThemeIcon>
  );

  return (
    <Accordion.Item value={entry.id}>
      <Accordion.Control icon={icon}>
        <Group gap="0 var(--mantine-spacing-sm)" pr="sm">
          <Text fw={500}>{title}</Text>
          <Text c="dimmed" truncate flex="1 1 140px" miw={0}>
            {detail}
          </Text>
          <Text size="xs" c="dimmed" flex="none">
            {formatDateTime(entry.at)}
          </Text>
        </Group>
      </Accordion.Control>
      <Accordion.Panel pl={{ sm: 40 }}>
        {ofRun ? (
          isOpen && <RunWhy entry={entry} />
        ) : entry.send ? (
          <SendWhy send={entry.send} />
        ) : typeof decisionId === 'string' ? (
          isOpen && <DecisionWhy id={decisionId} />
        ) : (
          <Facts facts={facts.map(([path, value]) => [labelOf(path), formatValue(value)])} />
        )}
      </Accordion.Panel>
    </Accordion.Item>
  );
}
