import { useOutletContext } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { ComparedFigures, comparedColumns } from '../results/compared.ts';
import { Lift, LiftFigures } from '../results/lift.tsx';
import { MessageFigures, MessageResults } from '../results/message-results.tsx';
import { usePeriod } from '../results/period.tsx';
import { Point } from '../results/results.ts';
import { Trend } from '../results/trend.tsx';
import { type Column, DataTable, NameCell } from '../ui/data-table.tsx';
import { Section } from '../ui/section.tsx';
import { Loaded } from '../ui/states.tsx';
import type { Journey } from './journey.ts';
import { messageNames } from './messages.ts';

const JourneyResults = graphql(
  `
    query JourneyResults($id: ID!, $from: DateTime, $interval: ResultsInterval!) {
      journey(id: $id) {
        results(from: $from) { ...MessageFigures }
        resultsSeries(from: $from, interval: $interval) { ...Point }
        lift(from: $from) { ...LiftFigures }
        messages { tracked experience { id vehicle { channel } results(from: $from) { ...ComparedFigures } } }
      }
    }
  `,
  [MessageFigures, Point, LiftFigures, ComparedFigures],
);

type Figures = NonNullable<ResultOf<typeof JourneyResults>['journey']>;
type Message = Figures['messages'][number]['experience'];

export default function ResultsTab() {
  const shown = useOutletContext<Journey>();
  const nameOf = messageNames(shown);
  const { picker, ...period } = usePeriod();
  const query = useData(
    JourneyResults,
    { id: shown.id, ...period },
    { live: true, keepPrevious: true },
  );

  function figures({ results, resultsSeries, lift, messages }: Figures) {
    const rows = messages.map(({ experience, tracked }) => ({ ...experience, tracked }));
    const channels = rows.map(({ vehicle }) => vehicle.channel);
    const channel = ['email', 'sms'].find((each) => channels.includes(each)) ?? channels[0];
    const hasClicks = channel !== 'sms' || rows.some(({ tracked }) => tracked.includes('click'));
    const name: Column<Message> = {
      title: 'Message',
      cell: ({ id }) => <NameCell name={nameOf(id)} />,
    };

    return (
      <>
        <MessageResults
          results={results}
          isMixed={new Set(rows.map(({ tracked }) => tracked.join())).size > 1}
          channel={channel}
          hasClicks={hasClicks}
        />
        {rows.length > 0 && (
          <Section title="By message" flush>
            <DataTable
              label="By message"
              rows={rows}
              rowKey={({ id }) => id}
              columns={[name, ...comparedColumns(channel)]}
            />
          </Section>
        )}
        <Lift lift={lift} isOfJourney />
        <Trend
          points={resultsSeries}
          interval={period.interval}
          isMessage
          channel={channel}
          hasClicks={hasClicks}
        />
      </>
    );
  }

  return (
    <>
      {picker}
      <Loaded query={query}>{({ journey }) => journey && figures(journey)}</Loaded>
    </>
  );
}
