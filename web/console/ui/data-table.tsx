import { Anchor, Table, Text, VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import classes from './data-table.module.css';

/** A narrow window scrolls the table instead of breaking its words. */
const COLUMN_WIDTH_MIN = 125;

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => ReactNode;
  /** Numbers go to the right. So do actions, whose title only screen readers hear. */
  readonly kind?: 'number' | 'actions';
}

interface DataTableProps<Row> {
  label: string;
  rows: readonly Row[];
  columns: readonly Column<Row>[];
  rowKey(row: Row, index: number): string | number;
  /** Shown in place of a table with no rows. */
  empty?: ReactNode;
}

export function DataTable<Row>({ label, rows, columns, rowKey, empty }: DataTableProps<Row>) {
  if (rows.length === 0) return empty;

  return (
    <Table.ScrollContainer
      minWidth={columns.length * COLUMN_WIDTH_MIN}
      type="native"
      pos="relative"
      tabIndex={0}
    >
      <Table aria-label={label} className={columns.length > 2 ? classes.stacked : undefined}>
        <Table.Thead>
          <Table.Tr>
            {columns.map(({ title, kind }) => (
              <Table.Th key={title} ta={kind && 'right'}>
                {kind === 'actions' ? <VisuallyHidden>{title}</VisuallyHidden> : title}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row, index) => (
            <Table.Tr key={rowKey(row, index)}>
              {columns.map(({ title, kind, cell }, place) => (
                <Table.Td
                  key={title}
                  ta={kind && 'right'}
                  data-title={place > 0 && kind !== 'actions' ? title : undefined}
                >
                  {cell(row)}
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Table.ScrollContainer>
  );
}

/** A row's name, which leads to its page if it has one, over a line of detail. */
export function NameCell({ name, to, detail }: { name: string; to?: string; detail?: ReactNode }) {
  return (
    <div>
      <Text fw={500} miw={100} style={{ overflowWrap: 'anywhere' }}>
        {to ? (
          <Anchor component={Link} to={to} c="inherit">
            {name}
          </Anchor>
        ) : (
          name
        )}
      </Text>
      {detail && (
        <Text size="xs" c="dimmed" lineClamp={2} maw={480}>
          {detail}
        </Text>
      )}
    </div>
  );
}
