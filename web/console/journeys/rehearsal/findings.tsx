import { BarChart } from '@mantine/charts';
import { Badge, Text } from '@mantine/core';
import { ChartColumn, CircleCheck } from 'lucide-react';
import { accountTimeZone, formatCalendarDay, formatDateTime } from '../../format/dates.ts';
import { countOf, formatCompact, formatNumber } from '../../format/numbers.ts';
import { humanize } from '../../format/words.ts';
import { type Column, DataTable } from '../../ui/data-table.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty } from '../../ui/states.tsx';
import { FixedCanvas } from '../canvas/canvas.tsx';
import { titleOf } from '../canvas/step-words.ts';
import type { Draft } from '../draft/draft.ts';
import { RunStats } from '../runs/endings.tsx';
import { countOutcome, type Rehearsal } from './rehearsal.ts';
import { Samples } from './samples.tsx';

const DAY_MS = 86_400_000;

const CAUSES: Readonly<Record<string, string>> = {
  NO_CONSENT: 'No consent',
  HOLDOUT: 'In the holdout',
  QUIET_HOURS: 'Quiet hours',
  CHANNEL_CAP: 'The cap on the channel',
  UNREACHABLE: 'No address or browser to send to',
  UNRENDERABLE: 'The message could not be filled in',
  BOUNCED: 'The address had bounced',
  PRODUCT_CHANGED: 'The product was sold out or dear again by then',
  BOUGHT: 'They had bought the product by then',
  EMPTY_CART: 'The cart was empty by then',
  UNTRUSTED: 'The event came from a browser',
  OTHER_SEND: 'Another message came first',
  CANCELLED: 'The run had ended',
  EXPIRED: 'It waited for too long',
};

interface FindingsProps {
  rehearsal: Rehearsal;
  /** The one that it ran. */
  draft: Draft;
}

export function Findings({ rehearsal, draft }: FindingsProps) {
  const { from, to, counts, samples } = rehearsal;
  const noteOf = (id: string) =>
    draft.steps[id]?.kind === 'send'
      ? `${formatNumber(countOutcome(rehearsal, 'SENT', id))} sent`
      : undefined;
  const toolbar = (
    <Text>
      Had it been live from {formatDateTime(from)} to {formatDateTime(to)}.
    </Text>
  );

  return (
    <>
      <RunStats counts={counts} openLabel="In progress at the end" />
      <FixedCanvas isInPage draft={draft} counts={counts} noteOf={noteOf} toolbar={toolbar} />
      <MessagesByDay rehearsal={rehearsal} />
      <Obstacles rehearsal={rehearsal} draft={draft} />
      {samples.length > 0 && <Samples samples={samples} />}
    </>
  );
}

/** The server lists only the days that have any. */
function everyDay({ from, to, messagesByDay }: Rehearsal) {
  const counts = new Map(messagesByDay.map(({ day, count }) => [day, count]));
  const [first = 0, last = 0] = [from, to].map((time) =>
    Date.parse(new Date(time).toLocaleDateString('en-CA', { timeZone: accountTimeZone() })),
  );
  return Array.from({ length: (last - first) / DAY_MS + 1 }, (_, index) => {
    const day = new Date(first + index * DAY_MS).toISOString().slice(0, 10);
    return { day: formatCalendarDay(day), count: counts.get(day) ?? 0 };
  });
}

function MessagesByDay({ rehearsal }: { rehearsal: Rehearsal }) {
  const { messages, messagesByDay } = rehearsal;
  const most = Math.max(...messagesByDay.map(({ count }) => count));

  return (
    <Section
      title="Messages a day"
      description={
        messages > 0 &&
        `${countOf(messages, 'message')} would have left, with ${formatNumber(most)} on the busiest day.`
      }
    >
      {messages > 0 ? (
        <BarChart
          h={220}
          data={everyDay(rehearsal)}
          dataKey="day"
          series={[{ name: 'count', label: 'Messages', color: 'brand.5' }]}
          tickLine="none"
          valueFormatter={formatNumber}
          xAxisProps={{ minTickGap: 32 }}
          yAxisProps={{ tickFormatter: formatCompact, allowDecimals: false, width: 44 }}
        />
      ) : (
        <Empty icon={ChartColumn} title="No message would have left" />
      )}
    </Section>
  );
}

function Obstacles({ rehearsal: { outcomes }, draft: { steps } }: FindingsProps) {
  const columns: Column<Rehearsal['outcomes'][number]>[] = [
    { title: 'Why', cell: ({ code }) => code && (CAUSES[code] ?? humanize(code)) },
    {
      title: 'Effect',
      cell: ({ outcome }) =>
        outcome === 'HELD' ? (
          <Badge color="yellow">Held back</Badge>
        ) : (
          <Badge color="gray">Not sent</Badge>
        ),
    },
    { title: 'Step', cell: ({ stepId }) => steps[stepId] && titleOf(steps[stepId]) },
    { title: 'Messages', kind: 'number', cell: ({ count }) => formatNumber(count) },
  ];

  return (
    <Section
      title="Stopped or held back"
      description="By consent, caps, quiet hours and the holdout, as they are set today. A message that was held back also counts for what became of it then."
      flush
    >
      <DataTable
        label="Stopped or held back"
        rows={outcomes.filter(({ outcome }) => outcome !== 'SENT')}
        rowKey={(_row, index) => index}
        columns={columns}
        empty={<Empty icon={CircleCheck} title="Nothing would have been stopped or held back" />}
      />
    </Section>
  );
}
