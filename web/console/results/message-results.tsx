import { SimpleGrid, Text } from '@mantine/core';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { savedDetail } from '../experiences/editor/values.ts';
import { formatAmount } from '../format/money.ts';
import { countOf, formatNumber, formatPeople, formatPercent } from '../format/numbers.ts';
import { type Column, DataTable } from '../ui/data-table.tsx';
import { Section } from '../ui/section.tsx';
import { Stat } from '../ui/stat.tsx';
import { MachineVisits } from './totals.tsx';

export const MessageFigures = graphql(`
  fragment MessageFigures on Results {
    sent delivered deliveryRate blocked bounces bounceRate
    opens openRate clicks clickRate machineOpens machineClicks
    unsubscribes unsubscribeRate complaints complaintRate
    reached converted conversionRate orders revenue
    links { url clicks clickRate }
  }
`);

type Figures = ResultOf<typeof MessageFigures>;

/** Providers hold a rate of complaints to 0.1%, so these need a second decimal. */
const FINE_PERCENT = new Intl.NumberFormat('en', { style: 'percent', maximumFractionDigits: 2 });

const LINK_COLUMNS: Column<Figures['links'][number]>[] = [
  { title: 'Link', cell: ({ url }) => <Text style={{ overflowWrap: 'anywhere' }}>{url}</Text> },
  { title: 'Clicked', kind: 'number', cell: ({ clicks }) => formatNumber(clicks) },
  { title: 'Rate', kind: 'number', cell: ({ clickRate }) => formatPercent(clickRate) },
];

/** Only a text can do without: its links are left as they are, unless it asks for more. */
export function countsClicks(
  message: Parameters<typeof savedDetail>[0] & { vehicle: { channel: string } },
) {
  return message.vehicle.channel !== 'sms' || savedDetail(message).trackLinks === true;
}

interface MessageResultsProps {
  results: Figures;
  /** Only a mail is opened. It or a text can fail, or be unsubscribed from. */
  channel?: string;
  /** A transactional message is not: it has no opens, clicks or revenue. */
  isTracked?: boolean;
  /** Some of the messages are not tracked, and the rates of responses leave those out. */
  isMixed?: boolean;
  hasClicks?: boolean;
}

export function MessageResults({
  results,
  channel = 'email',
  isTracked = true,
  isMixed = false,
  hasClicks = true,
}: MessageResultsProps) {
  const { sent, delivered, blocked, reached, links } = results;
  const isMail = channel === 'email';
  const isText = channel === 'sms';
  const failed = sent - delivered;
  const ofSent = (rate: number) => share(rate, sent, `${formatNumber(sent)} sent`);
  const ofDelivered = (rate: number) => share(rate, delivered, 'delivered');
  const ofTracked = (rate: number) =>
    share(rate, delivered, isMixed ? 'those tracked' : 'delivered');
  const ofMails = (rate: number, ofAll: typeof ofSent) =>
    isMixed ? share(rate, sent, 'mails') : ofAll(rate);
  const count = (label: string, value: number, hint?: string) => (
    <Stat label={label} value={formatNumber(value)} hint={hint} />
  );

  return (
    <>
      <SimpleGrid cols={{ base: 2, md: 4 }}>
        {count('Delivered', delivered, ofSent(results.deliveryRate))}
        {isTracked && isMail && count('Opened', results.opens, ofTracked(results.openRate))}
        {isTracked && (
          <>
            {(hasClicks || results.clicks > 0) &&
              count('Clicked', results.clicks, ofTracked(results.clickRate))}
            <Stat
              label="Revenue"
              value={formatAmount(results.revenue)}
              hint={countOf(results.orders, 'order')}
            />
            {count(
              'Converted',
              results.converted,
              share(results.conversionRate, reached, formatPeople(reached)),
            )}
            {(isMail || isText) &&
              count('Unsubscribed', results.unsubscribes, ofTracked(results.unsubscribeRate))}
          </>
        )}
        {isText && count('Failed', failed, ofSent(failed / sent))}
        {isMail && count('Bounced', results.bounces, ofMails(results.bounceRate, ofSent))}
        {isMail &&
          count('Spam complaints', results.complaints, ofMails(results.complaintRate, ofDelivered))}
      </SimpleGrid>
      {isText && (
        <Text size="sm" c="dimmed">
          A text counts as delivered unless its provider reports a failure.
          {results.bounces > 0 &&
            ` ${countOf(results.bounces, 'text')} failed for a number that is unknown or a landline.`}
          {!hasClicks && isTracked && ' Its clicks are not counted.'}
        </Text>
      )}
      {blocked > 0 && !isText && (
        <Text size="sm" c="dimmed">
          The provider could not deliver {countOf(blocked, 'mail')} for a reason other than a
          bounce, such as a full mailbox or a block list.
        </Text>
      )}
      <MachineVisits results={results} />
      {links.length > 0 && (
        <Section
          title="Clicks by link"
          description={
            links.some(({ url }) => url.includes('*')) &&
            'A * stands for what is filled in for each reader.'
          }
          flush
        >
          <DataTable
            label="Clicks by link"
            rows={links}
            rowKey={({ url }) => url}
            columns={LINK_COLUMNS}
          />
        </Section>
      )}
    </>
  );
}

/** A share of nothing is no rate at all, and not 0%. */
function share(rate: number, whole: number, ofWhat: string): string | undefined {
  return whole > 0 ? `${FINE_PERCENT.format(rate)} of ${ofWhat}` : undefined;
}
