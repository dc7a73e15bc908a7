import { Button, Card, Group, Select, Stack, Text } from '@mantine/core';
import { Download, MailX, Plus, Search } from 'lucide-react';
import { useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { request } from '../../api/request.ts';
import { countOf } from '../../format/numbers.ts';
import { Can } from '../../session/roles.tsx';
import { useAction } from '../../ui/action.ts';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Page } from '../../ui/page.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { useSearchBox } from '../../ui/search-box.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';
import { AddDialog, ImportDialog } from './add-dialogs.tsx';
import { LiftButton } from './lift-button.tsx';
import { REASON_NAMES, type Reason } from './reasons.ts';

const Suppressions = graphql(`
  query Suppressions($search: String, $reason: SuppressionReason, $after: String) {
    suppressions(search: $search, reason: $reason, first: 25, after: $after) {
      nodes { address reason at profileId }
      pageInfo { hasNextPage endCursor }
      totalCount
    }
  }
`);

const UnlistedQuery = graphql(`
  query UnlistedSuppressions { unlistedSuppressions { erasedPeople stoppedNumbers } }
`);

const LISTED_REASONS = Object.entries(REASON_NAMES)
  .filter(([value]) => value !== 'STOP')
  .map(([value, label]) => ({ value, label }));

/** The browser would save a refusal as the file. So a query goes first, and waits for a sign-in. */
async function download(): Promise<void> {
  await request(UnlistedQuery);
  Object.assign(document.createElement('a'), { href: '/suppressions.csv', download: '' }).click();
}

export default function SuppressionsScreen() {
  const { search, searchBox } = useSearchBox('Search suppressions', 'Address or phone number');
  const [reason, setReason] = useState<Reason | null>(null);
  const openDialog = useDialog();
  const downloading = useAction(download);

  const actions = (
    <>
      <Button
        variant="default"
        leftSection={<Download size={16} />}
        loading={downloading.isBusy}
        onClick={() => downloading.run()}
      >
        Download
      </Button>
      <Can>
        <Button
          variant="default"
          onClick={() => openDialog((close) => <ImportDialog onClose={close} />)}
        >
          Import
        </Button>
        <Button
          leftSection={<Plus size={16} />}
          onClick={() => openDialog((close) => <AddDialog onClose={close} />)}
        >
          Add
        </Button>
      </Can>
    </>
  );

  return (
    <Page
      title="Suppressions"
      crumbs={[{ label: 'People', to: '/people' }]}
      description="Addresses that get no marketing mail. One that bounced gets no mail at all."
      actions={actions}
    >
      <Group>
        <div style={{ flex: '0 1 420px' }}>{searchBox}</div>
        <Select
          aria-label="Reason"
          allowDeselect={false}
          data={[{ value: '', label: 'Any reason' }, ...LISTED_REASONS]}
          value={reason ?? ''}
          onChange={(value) => setReason((value || null) as Reason | null)}
        />
      </Group>
      <Card padding={0}>
        <Found key={`${reason} ${search}`} search={search} reason={reason} />
      </Card>
      <Unlisted />
    </Page>
  );
}

function Found({ search, reason }: { search: string; reason: Reason | null }) {
  const { after, pager } = useCursor(`suppressions: ${reason} ${search}`);
  const query = useData(
    Suppressions,
    { search: search || null, reason, after },
    { keepPrevious: true },
  );
  const empty =
    search || reason ? (
      <Empty icon={Search} title="Nothing matches" />
    ) : (
      <Empty icon={MailX} title="No addresses to list" />
    );

  return (
    <Loaded query={query}>
      {({ suppressions: { nodes, pageInfo, totalCount } }) => (
        <Stack>
          <DataTable
            label="Suppressions"
            rows={nodes}
            rowKey={(row) => `${row.address} ${row.reason}`}
            empty={empty}
            columns={[
              {
                title: 'Address',
                cell: ({ address, profileId }) =>
                  profileId ? (
                    <NameCell name={address} to={`/people/${profileId}`} />
                  ) : (
                    <NameCell
                      name={address}
                      detail="Kept only as a hash. Only its owner can lift it."
                    />
                  ),
              },
              { title: 'Reason', cell: (row) => REASON_NAMES[row.reason] },
              { title: 'When', cell: ({ at }) => <Time value={at} /> },
              {
                title: 'Actions',
                kind: 'actions',
                cell: (row) => (
                  <Can to="administer">{row.profileId && <LiftButton {...row} />}</Can>
                ),
              },
            ]}
          />
          {pager(pageInfo, countOf(totalCount, 'suppression'))}
        </Stack>
      )}
    </Loaded>
  );
}

function Unlisted() {
  const { erasedPeople = 0, stoppedNumbers = 0 } =
    useData(UnlistedQuery).data?.unlistedSuppressions ?? {};
  const parts = [
    erasedPeople > 0 && countOf(erasedPeople, 'erased person', 'erased people'),
    stoppedNumbers > 0 && `${countOf(stoppedNumbers, 'phone number')} that replied STOP`,
  ].filter(Boolean);
  if (parts.length === 0) return null;

  return (
    <Text c="dimmed">
      Also suppressed: {parts.join(' and ')}. Baton keeps only a hash of each, so they are in no
      list or download. To find one, search for the whole address, or the number with its + and
      country code.
    </Text>
  );
}
