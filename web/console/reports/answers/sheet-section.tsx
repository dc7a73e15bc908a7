import { Anchor, Button, Group, Table, Text, UnstyledButton } from '@mantine/core';
import { Download } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { useCan } from '../../session/roles.tsx';
import { attempt } from '../../ui/action.ts';
import { useDialog } from '../../ui/dialogs.tsx';
import { Section } from '../../ui/section.tsx';
import { PeopleDialog } from './people-dialog.tsx';
import classes from './sheet.module.css';
import { type Cell, downloadCsv, type Sheet } from './sheet.ts';

/** A year of daily cohorts has 66,000 cells. */
const SHOWN = { rows: 100, columns: 40 };

interface SheetSectionProps {
  /** The report's, for its file. */
  name: string;
  sheet: Sheet;
  controls?: ReactNode;
}

export function SheetSection({ name, sheet, controls }: SheetSectionProps) {
  const [rowsShown, setRowsShown] = useState(SHOWN.rows);
  const columns = sheet.columns.slice(0, SHOWN.columns);
  const hasMoreRows = sheet.rows.length > rowsShown;
  const opensPeople = useCan('seePeople');

  const rowOf = ([head, ...cells]: readonly Cell[], key?: number) => (
    <Table.Tr key={key}>
      <Table.Th scope="row" title={head?.text}>
        {head && <Value cell={head} />}
      </Table.Th>
      {columns.slice(1).map((_title, at) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: titles are users' values, and may repeat.
        <Table.Td key={at} style={{ '--heat': cells[at]?.heat }}>
          {cells[at] && <Value cell={cells[at]} opensPeople={opensPeople} />}
        </Table.Td>
      ))}
    </Table.Tr>
  );

  return (
    <Section
      title="The numbers"
      description={opensPeople && 'Choose one to see the people behind it.'}
      flush
      actions={
        <>
          {controls}
          <Button
            variant="default"
            size="xs"
            leftSection={<Download size={14} />}
            onClick={() => attempt(() => downloadCsv(name, sheet))}
          >
            Download CSV
          </Button>
        </>
      }
    >
      <Table.ScrollContainer minWidth={0} type="native" tabIndex={0}>
        <Table
          aria-label={name}
          className={classes.sheet}
          verticalSpacing={6}
          horizontalSpacing="sm"
        >
          <Table.Thead>
            <Table.Tr>
              {columns.map((title, at) => (
                // biome-ignore lint/suspicious/noArrayIndexKey: as above.
                <Table.Th key={at} title={title}>
                  {title}
                </Table.Th>
              ))}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>{sheet.rows.slice(0, rowsShown).map(rowOf)}</Table.Tbody>
          {sheet.total && <Table.Tfoot>{rowOf(sheet.total)}</Table.Tfoot>}
        </Table>
      </Table.ScrollContainer>
      {(hasMoreRows || columns.length < sheet.columns.length) && (
        <Group justify="space-between" px="lg" pb="md">
          <Text c="dimmed">This is part of the table. The CSV has all of it.</Text>
          {hasMoreRows && (
            <Button
              variant="default"
              size="xs"
              onClick={() => setRowsShown(rowsShown + SHOWN.rows)}
            >
              Show more rows
            </Button>
          )}
        </Group>
      )}
    </Section>
  );
}

function Value({ cell: { text, behind, to }, opensPeople }: { cell: Cell; opensPeople?: boolean }) {
  const openDialog = useDialog();
  if (to) {
    return (
      <Anchor component={Link} to={to}>
        {text}
      </Anchor>
    );
  }
  if (!behind || !opensPeople) return text;

  return (
    <UnstyledButton
      className={classes.number}
      aria-label={`${text}: ${behind.title}`}
      onClick={() => openDialog((close) => <PeopleDialog behind={behind} onClose={close} />)}
    >
      {text}
    </UnstyledButton>
  );
}
