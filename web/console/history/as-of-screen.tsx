import { Button, Card } from '@mantine/core';
import { History } from 'lucide-react';
import { useParams } from 'react-router';
import { useData } from '../api/data.ts';
import { formatDateTime } from '../format/dates.ts';
import { MomentInput } from '../forms/moment-input.tsx';
import { Can } from '../session/roles.tsx';
import { Facts } from '../ui/facts.tsx';
import { Page } from '../ui/page.tsx';
import { useSearchParam } from '../ui/search-param.ts';
import { Section } from '../ui/section.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { useNames } from './names.ts';
import { describePast, PastObject } from './past-objects.ts';
import { isRevertible, revert } from './revert.ts';

export default function AsOfScreen() {
  const { kind = '', id = '' } = useParams();
  const [asOf, setAsOf] = useSearchParam('asOf');
  const nameOf = useNames();
  const query = useData(PastObject, { id, asOf }, { keepPrevious: true });
  const past = query.data && describePast(query.data, kind, nameOf);

  const today = useData(PastObject, { id, asOf: null }).data;
  const current = today && describePast(today, kind, nameOf);
  const isLive = current && !('deletedAt' in current && current.deletedAt);
  // A journey's message is edited, and reverted, with its journey.
  const isEditable = isLive && today.experience?.origin !== 'JOURNEY';

  const revertButton = past &&
    isEditable &&
    past.version < current.version &&
    isRevertible(kind) && (
      <Can to="draft">
        <Button variant="default" onClick={() => revert(kind, id, past.name, past.version)}>
          Revert to this version
        </Button>
      </Can>
    );
  return (
    <Page
      title={past?.name ?? 'As it was'}
      crumbs={[{ label: 'History', to: `/history?subject=${id}` }]}
      actions={<MomentInput label="View as of" value={asOf} onChange={setAsOf} />}
    >
      <Loaded query={query}>
        {() =>
          past ? (
            <Section
              title={`Version ${past.version}`}
              description={`By ${past.updatedBy}, on ${formatDateTime(past.updatedAt)}`}
              actions={revertButton}
            >
              <Facts facts={past.facts} />
            </Section>
          ) : (
            <Card>
              <Empty icon={History} title="It did not exist at that time" />
            </Card>
          )
        }
      </Loaded>
    </Page>
  );
}
