import { Button, Card, Group, SegmentedControl, TextInput } from '@mantine/core';
import { Plus, Search } from 'lucide-react';
import { Link, useSearchParams } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { CampaignsPage } from '../campaigns/campaigns-page.tsx';
import { Can } from '../session/roles.tsx';
import { ActionsMenu } from '../ui/actions-menu.tsx';
import { type Column, DataTable } from '../ui/data-table.tsx';
import { DeletedList } from '../ui/deleted-list.tsx';
import { useRemembered } from '../ui/remembered.ts';
import { Empty, Loaded } from '../ui/states.tsx';
import { Time } from '../ui/time.tsx';
import { restoreExperience } from './actions.ts';
import { ExperienceCell, PlaceCell } from './cells.tsx';
import { ExperienceItems } from './experience-items.tsx';
import { ExperienceStatus } from './experience-status.tsx';
import { ExperienceSummary, type Summary } from './summary.ts';

const Experiences = graphql(
  `
    query Experiences($orphan: Boolean) {
      experiences(first: 1000, origin: AUDIENCE, orphan: $orphan, includeDeleted: true) {
        nodes { ...ExperienceSummary updatedAt deletedAt }
      }
    }
  `,
  [ExperienceSummary],
);

const COLUMNS: Column<Summary & { updatedAt: string }>[] = [
  { title: 'Experience', cell: (experience) => <ExperienceCell experience={experience} /> },
  { title: 'Campaign', cell: (experience) => <PlaceCell experience={experience} /> },
  { title: 'Status', cell: (experience) => <ExperienceStatus experience={experience} /> },
  { title: 'Changed', cell: ({ updatedAt }) => <Time value={updatedAt} /> },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (experience) => (
      <Can to="draft">
        <ActionsMenu of={experience.name}>
          <ExperienceItems experience={experience} />
        </ActionsMenu>
      </Can>
    ),
  },
];

const FILTERS = [
  { value: 'all', label: 'All' },
  { value: 'orphans', label: 'Without a campaign' },
];

export default function ExperiencesScreen() {
  const [params, setParams] = useSearchParams();
  const [search, setSearch] = useRemembered('search', '');
  const isOrphans = params.get('show') === 'orphans';
  const query = useData(
    Experiences,
    { orphan: isOrphans || null },
    { live: true, keepPrevious: true },
  );
  const experiences = query.data?.experiences.nodes ?? [];
  const shown = experiences.filter(
    ({ name, deletedAt }) => !deletedAt && name.toLowerCase().includes(search.trim().toLowerCase()),
  );

  const empty = (
    <Empty title={search ? 'No experience has that name' : 'No experiences here'}>
      An experience is a widget, a mail, a push message or an ad. Most belong to a campaign's stage.
    </Empty>
  );
  return (
    <CampaignsPage
      title="Experiences"
      description="Everything that people can be shown or sent, in a campaign or by itself."
      actions={
        <Button component={Link} to="/experiences/new" leftSection={<Plus size={16} />}>
          New experience
        </Button>
      }
    >
      <Group justify="space-between">
        <SegmentedControl
          aria-label="Show"
          data={FILTERS}
          value={isOrphans ? 'orphans' : 'all'}
          onChange={(show) => setParams({ show })}
        />
        <TextInput
          aria-label="Search"
          placeholder="Search"
          leftSection={<Search size={16} />}
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
      </Group>
      <Card padding={0}>
        <Loaded query={query}>
          {() => (
            <DataTable
              label="Experiences"
              rows={shown}
              rowKey={({ id }) => id}
              columns={COLUMNS}
              empty={empty}
            />
          )}
        </Loaded>
      </Card>
      <DeletedList noun="experience" among={experiences} restore={restoreExperience} />
    </CampaignsPage>
  );
}
