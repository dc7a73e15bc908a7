import { Button, Card, Grid, Group, Stack, Text, TextInput } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { Plus, Search, Sparkles, UsersRound } from 'lucide-react';
import { useEffect, useState } from 'react';
import { Link, useNavigationType } from 'react-router';
import { useData } from '../../api/data.ts';
import { countOf } from '../../format/numbers.ts';
import { Can } from '../../session/roles.tsx';
import { Page } from '../../ui/page.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { useSearchParam } from '../../ui/search-param.ts';
import { Empty, Loaded } from '../../ui/states.tsx';
import { DeletedAudiences } from '../deleted-audiences.tsx';
import { AudienceList, AudienceTable } from './audience-table.tsx';
import { BulkBar } from './bulk-bar.tsx';
import { GroupsPanel } from './groups-panel.tsx';
import { useOrder } from './order.ts';

const PAGE_SIZE = 20;
const PAGE_SIZE_MAX = 1000;

export default function AudiencesScreen() {
  const [search, setSearch] = useSearchParam('search');
  const [group] = useSearchParam('group');
  const [typed, setTyped] = useState(search ?? '');
  const searchSoon = useDebouncedCallback(setSearch, 250);

  // Typing replaces the address. Back, or a link, brings a search of its own.
  const isFromTyping = useNavigationType() === 'REPLACE';
  useEffect(() => {
    if (!isFromTyping) setTyped(search ?? '');
  }, [search, isFromTyping]);

  const actions = (
    <Can to="draft">
      <Button
        component={Link}
        to="/audiences/new/lookalike"
        variant="default"
        leftSection={<Sparkles size={16} />}
      >
        New lookalike
      </Button>
      <Button component={Link} to="/audiences/new" leftSection={<Plus size={16} />}>
        New audience
      </Button>
    </Can>
  );
  return (
    <Page
      title="Audiences"
      description="Groups of people who match your rules. People enter and leave as they act."
      actions={actions}
    >
      <Grid gap="lg">
        <Grid.Col span={{ base: 12, lg: 9 }}>
          <Stack>
            <TextInput
              type="search"
              aria-label="Search audiences"
              placeholder="Search by name or slug"
              leftSection={<Search size={16} />}
              value={typed}
              onChange={({ target }) => {
                setTyped(target.value);
                searchSoon(target.value.trim());
              }}
            />
            <Found search={search} group={group} />
            <DeletedAudiences search={search} />
          </Stack>
        </Grid.Col>
        <Grid.Col span={{ base: 12, lg: 3 }}>
          <GroupsPanel />
        </Grid.Col>
      </Grid>
    </Page>
  );
}

function Found({ search, group }: { search: string | null; group: string | null }) {
  const [showsAll, setShowsAll] = useSearchParam('all');
  const order = useOrder(search !== null);
  const first = showsAll ? PAGE_SIZE_MAX : PAGE_SIZE;
  const wanted = { search, group, first, sort: order.sort, descending: order.descending };

  const { after, pager, reset } = useCursor('audiences');
  const [ticked, setTicked] = useState<readonly string[]>([]);
  const [listed, setListed] = useState(JSON.stringify(wanted));
  if (listed !== JSON.stringify(wanted)) {
    setListed(JSON.stringify(wanted));
    reset();
  }
  const query = useData(AudienceList, { ...wanted, after }, { keepPrevious: true, live: true });

  const empty = search ? (
    <Empty icon={Search} title="No audience matches" />
  ) : (
    <Empty icon={UsersRound} title="No audiences in this group" />
  );
  return (
    <Loaded query={query}>
      {({ audiences: { nodes, pageInfo, totalCount } }) => (
        <>
          <Card padding={0}>
            {nodes.length > 0 ? (
              <AudienceTable rows={nodes} order={order} ticked={ticked} onTick={setTicked} />
            ) : (
              empty
            )}
            {totalCount > 0 && (
              <Group justify="space-between" align="flex-start" pt="sm">
                <Group gap="xs" px="lg" pb="md" mih={46}>
                  <Text c="dimmed">{countOf(totalCount, 'audience')}</Text>
                  {totalCount > PAGE_SIZE && (
                    <Button
                      variant="subtle"
                      size="xs"
                      onClick={() => setShowsAll(showsAll ? null : '1')}
                    >
                      {showsAll ? 'Show pages' : 'Show all'}
                    </Button>
                  )}
                </Group>
                {pager(pageInfo)}
              </Group>
            )}
          </Card>
          {/* An action never reaches a row that is out of sight. */}
          <BulkBar
            audiences={nodes.filter(({ id }) => ticked.includes(id))}
            onDone={() => setTicked([])}
          />
        </>
      )}
    </Loaded>
  );
}
