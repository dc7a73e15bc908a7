import { Radio } from 'lucide-react';
import { useState } from 'react';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { useSubscription } from '../api/live.ts';
import { activityDetail, activityTitle } from '../people/activity.ts';
import { DataTable, NameCell } from '../ui/data-table.tsx';
import { NamedPerson, PersonCell } from '../ui/person-cell.tsx';
import { Section } from '../ui/section.tsx';
import { Empty } from '../ui/states.tsx';
import { Time } from '../ui/time.tsx';

const SHOWN = 10;

const Activity = graphql(
  `
    subscription Activity {
      activity {
        profile { ...NamedPerson }
        entry { id type name source recordedAt data }
      }
    }
  `,
  [NamedPerson],
);

export function Arrivals() {
  const [arrivals, setArrivals] = useState<ResultOf<typeof Activity>['activity'][]>([]);
  useSubscription(Activity, {}, ({ activity }) =>
    setArrivals((earlier) => [activity, ...earlier].slice(0, SHOWN)),
  );

  return (
    <Section title="Arriving now" description="Events from your site and your servers." flush>
      <DataTable
        label="Events arriving"
        rows={arrivals}
        rowKey={({ entry }) => entry.id}
        empty={
          <Empty icon={Radio} title="Listening for events">
            Open a page that has the tag on it, and its view shows here.
          </Empty>
        }
        columns={[
          {
            title: 'Event',
            cell: ({ entry }) => (
              <NameCell name={activityTitle(entry)} detail={activityDetail(entry.data)} />
            ),
          },
          { title: 'Person', cell: ({ profile }) => profile && <PersonCell person={profile} /> },
          { title: 'Source', cell: ({ entry }) => entry.source },
          { title: 'Arrived', cell: ({ entry }) => <Time value={entry.recordedAt} /> },
        ]}
      />
    </Section>
  );
}
