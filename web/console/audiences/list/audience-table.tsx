import { ActionIcon, Badge, Checkbox, Group, Table, Text, UnstyledButton } from '@mantine/core';
import { ArrowDown, ArrowUp, ChevronsUpDown, Download } from 'lucide-react';
import type { MouseEvent } from 'react';
import { useNavigate } from 'react-router';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatNumber } from '../../format/numbers.ts';
import { Can, useCan } from '../../session/roles.tsx';
import { NameCell } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Time } from '../../ui/time.tsx';
import { isEditable } from '../audience.ts';
import { AudienceBadges } from '../audience-badges.tsx';
import { DownloadDialog } from '../download-dialog.tsx';
import classes from './list.module.css';
import type { Order, Sort } from './order.ts';

export const AudienceList = graphql(`
  query AudienceList(
    $search: String, $group: ID, $sort: AudienceSort, $descending: Boolean!
    $first: Int!, $after: String
  ) {
    audiences(
      search: $search, group: $group, sort: $sort, descending: $descending
      first: $first, after: $after
    ) {
      nodes { id name slug kind isFixed size definitionChangedAt personalization expiredAt }
      pageInfo { hasNextPage endCursor }
      totalCount
    }
  }
`);

type Row = ResultOf<typeof AudienceList>['audiences']['nodes'][number];

interface AudienceTableProps {
  rows: readonly Row[];
  order: Order;
  ticked: readonly string[];
  onTick(ids: readonly string[]): void;
}

export function AudienceTable({ rows, order, ticked, onTick }: AudienceTableProps) {
  const navigate = useNavigate();
  const canEdit = useCan('draft');
  const tickable = rows.filter(isEditable).map(({ id }) => id);
  const tickedCount = tickable.filter((id) => ticked.includes(id)).length;
  const isAllTicked = tickedCount > 0 && tickedCount === tickable.length;

  const toggle = (id: string) =>
    onTick(ticked.includes(id) ? ticked.filter((each) => each !== id) : [...ticked, id]);

  function open({ target }: MouseEvent, id: string): void {
    if (!(target as Element).closest('a, button, [data-tick]')) void navigate(`/audiences/${id}`);
  }

  return (
    <Table.ScrollContainer minWidth={680} type="native">
      <Table
        aria-label="Audiences"
        className={classes.table}
        horizontalSpacing="md"
        highlightOnHover
      >
        <Table.Thead>
          <Table.Tr>
            {canEdit && (
              <Table.Th w={36} pr={0}>
                <Checkbox
                  aria-label="Select all"
                  disabled={tickable.length === 0}
                  checked={isAllTicked}
                  indeterminate={tickedCount > 0 && !isAllTicked}
                  onChange={() => onTick(isAllTicked ? [] : tickable)}
                />
              </Table.Th>
            )}
            <Heading title="Name" sort="NAME" order={order} />
            <Heading title="Size" sort="SIZE" order={order} />
            <Heading title="Last modified" sort="LAST_MODIFIED" order={order} />
            <Heading title="Personalization" sort="PERSONALIZATION" order={order} />
            <Heading title="Managed" sort="MANAGED" order={order} />
            <Table.Th ta="right">CSV</Table.Th>
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row) => (
            <Table.Tr key={row.id} className={classes.row} onClick={(event) => open(event, row.id)}>
              {canEdit && (
                <Table.Td pr={0} data-tick>
                  {isEditable(row) && (
                    <Checkbox
                      aria-label={`Select ${row.name}`}
                      checked={ticked.includes(row.id)}
                      onChange={() => toggle(row.id)}
                    />
                  )}
                </Table.Td>
              )}
              <Cells row={row} />
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Table.ScrollContainer>
  );
}

function Heading({ title, sort, order }: { title: string; sort: Sort; order: Order }) {
  const direction = order.descending ? 'descending' : 'ascending';
  const Arrow = order.descending ? ArrowDown : ArrowUp;
  const isSorted = order.sort === sort;
  const isMinor = sort !== 'NAME' && sort !== 'SIZE';

  return (
    <Table.Th
      data-minor={isMinor || undefined}
      aria-sort={isSorted ? direction : undefined}
      ta={sort === 'SIZE' ? 'right' : 'left'}
    >
      <UnstyledButton className={classes.heading} onClick={() => order.toggle(sort)}>
        {title}
        {isSorted ? <Arrow size={13} /> : <ChevronsUpDown size={13} opacity={0.5} />}
      </UnstyledButton>
    </Table.Th>
  );
}

function Cells({ row }: { row: Row }) {
  const openDialog = useDialog();
  const isManaged = row.kind === 'MANAGED';
  const slug = (
    <Text span inherit ff="monospace" style={{ overflowWrap: 'anywhere' }}>
      {row.slug}
    </Text>
  );

  return (
    <>
      <Table.Td>
        <Group gap="xs">
          <NameCell name={row.name} to={`/audiences/${row.id}`} detail={slug} />
          <AudienceBadges kind={row.kind} isFixed={row.isFixed} expiredAt={row.expiredAt} />
        </Group>
      </Table.Td>
      <Table.Td ta="right" fw={500}>
        {formatNumber(row.size)}
      </Table.Td>
      <Table.Td c="dimmed" data-minor>
        {!isManaged && <Time value={row.definitionChangedAt} />}
      </Table.Td>
      <Table.Td data-minor>
        {row.personalization ? <Badge color="green">On</Badge> : <Badge color="gray">Off</Badge>}
      </Table.Td>
      <Table.Td data-minor>{isManaged && <Badge color="gray">Managed</Badge>}</Table.Td>
      <Table.Td ta="right">
        <Can to="seePeople">
          <ActionIcon
            variant="subtle"
            color="gray"
            aria-label={`Download ${row.name}`}
            onClick={() => openDialog((close) => <DownloadDialog audience={row} onClose={close} />)}
          >
            <Download size={16} />
          </ActionIcon>
        </Can>
      </Table.Td>
    </>
  );
}
