import { useOutletContext } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { ComparedFigures, comparedColumns } from '../results/compared.ts';
import { countsClicks, MessageFigures, MessageResults } from '../results/message-results.tsx';
import { usePeriod } from '../results/period.tsx';
import { Point } from '../results/results.ts';
import { Trend } from '../results/trend.tsx';
import { type Column, DataTable, NameCell } from '../ui/data-table.tsx';
import { Section } from '../ui/section.tsx';
import { Loaded } from '../ui/states.tsx';
import { type Broadcast, isSeries, subjectOf, variantName } from './broadcast.ts';

const BroadcastResults = graphql(
  `
    query BroadcastResults(
      $id: ID!, $from: DateTime, $trendFrom: DateTime, $trendTo: DateTime, $interval: ResultsInterval!
    ) {
      broadcast(id: $id) {
        results(from: $from) { ...MessageFigures }
        resultsSeries(from: $trendFrom, to: $trendTo, interval: $interval) { ...Point }
        experiences { id vehicle { channel detail detailOverride } results(from: $from) { ...ComparedFigures } }
      }
    }
  `,
  [MessageFigures, Point, ComparedFigures],
);

type Variant = NonNullable<ResultOf<typeof BroadcastResults>['broadcast']>['experiences'][number];

function columnsOf(broadcast: Broadcast, channel: string | undefined): Column<Variant>[] {
  return [
    {
      title: 'Variant',
      cell: (each) => <NameCell name={variantName(broadcast, each.id)} detail={subjectOf(each)} />,
    },
    ...comparedColumns(channel),
  ];
}

const DAY_MS = 86_400_000;

/** What goes out once has all its results shown, and the trend of its first day or month. */
function wholeLifeOf({ latest }: Broadcast) {
  const trendFrom = latest[0]?.startedAt ?? null;
  if (trendFrom === null) return { interval: 'WEEK' } as const;

  const start = Date.parse(trendFrom);
  const age = Date.now() - start;
  const trendTo = age > 30 * DAY_MS ? new Date(start + 30 * DAY_MS).toISOString() : null;
  return { trendFrom, trendTo, interval: age < DAY_MS ? 'HOUR' : 'DAY' } as const;
}

export default function ResultsTab() {
  const shown = useOutletContext<Broadcast>();
  const channel = shown.experiences[0]?.vehicle.channel;
  const { picker, ...chosen } = usePeriod();
  const period = isSeries(shown) ? { ...chosen, trendFrom: chosen.from } : wholeLifeOf(shown);
  const query = useData(BroadcastResults, { id: shown.id, ...period }, { live: true });

  return (
    <>
      {isSeries(shown) && picker}
      <Loaded query={query}>
        {({ broadcast }) =>
          broadcast && (
            <>
              <MessageResults
                results={broadcast.results}
                channel={channel}
                hasClicks={broadcast.experiences.some(countsClicks)}
              />
              {broadcast.experiences.length > 1 && (
                <Section
                  title="By variant"
                  description={
                    shown.test && "A winner's figures include those who got it after the test."
                  }
                  flush
                >
                  <DataTable
                    label="By variant"
                    rows={broadcast.experiences.map((each) =>
                      countsClicks(each) ? each : { ...each, tracked: [] },
                    )}
                    rowKey={({ id }) => id}
                    columns={columnsOf(shown, channel)}
                  />
                </Section>
              )}
              <Trend
                points={broadcast.resultsSeries}
                interval={period.interval}
                isMessage
                channel={channel}
                hasClicks={broadcast.experiences.some(countsClicks)}
              />
            </>
          )
        }
      </Loaded>
    </>
  );
}
