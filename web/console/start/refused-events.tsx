import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { DataTable } from '../ui/data-table.tsx';
import { Section } from '../ui/section.tsx';
import { Time } from '../ui/time.tsx';

const SHOWN = 10;

const RecentRejections = graphql(`
  query RecentRejections {
    recentRejections { at source sender reason }
  }
`);

/** Shows only when there are any. */
export function RefusedEvents() {
  const rejections = useData(RecentRejections, {}, { live: true }).data?.recentRejections ?? [];
  if (rejections.length === 0) return null;

  return (
    <Section title="Refused lately" description="These events were not stored." flush>
      <DataTable
        label="Refused events"
        rows={rejections.slice(0, SHOWN)}
        rowKey={(_rejection, index) => index}
        columns={[
          { title: 'Why', cell: ({ reason }) => reason },
          { title: 'Source', cell: ({ source }) => source },
          { title: 'Sent by', cell: ({ sender }) => sender },
          { title: 'Arrived', cell: ({ at }) => <Time value={at} /> },
        ]}
      />
    </Section>
  );
}
