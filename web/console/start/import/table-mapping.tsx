import { Alert, Box, Select, Text } from '@mantine/core';
import { countOf } from '../../format/numbers.ts';
import { humanize } from '../../format/words.ts';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { Section } from '../../ui/section.tsx';
import { destinationsFor, LEFT_OUT } from './destinations.ts';
import { RefusedRows } from './refused-rows.tsx';
import { type Choices, type TablePreview, withoutFlags } from './upload.ts';

/** These show beside their own controls. */
const CHOICE_PROBLEMS = ['dateOrder', 'decimal'];

interface TableMappingProps {
  table: TablePreview;
  choices: Choices;
  onChange(changes: Choices): void;
}

export function TableMapping({ table, choices: { map = [] }, onChange }: TableMappingProps) {
  const { name, rowCount, recognised, notes, problem, columns } = table;

  const awaitsChoice = CHOICE_PROBLEMS.includes(problem?.field ?? '');

  function destination({ name: column, path: found }: TablePreview['columns'][number]) {
    const chosen = map.find((each) => each.column === column)?.path;
    const current = chosen ?? found ?? (problem ? undefined : LEFT_OUT);
    // One column at most goes to each place.
    const others = (path: string) =>
      map.filter((each) => each.column !== column && (each.path !== path || path === LEFT_OUT));

    return (
      <Select
        aria-label={`Where ${column} goes`}
        placeholder={awaitsChoice ? 'Answer the question above first' : 'Choose'}
        searchable
        allowDeselect={false}
        data={destinationsFor(column, current)}
        value={current ?? null}
        onChange={(path) => path && onChange({ map: [...others(path), { column, path }] })}
      />
    );
  }

  const size = countOf(rowCount, 'row');
  return (
    <>
      <Section
        title={name}
        description={recognised ? `${size}, read as ${recognised}` : size}
        flush
      >
        {problem && !awaitsChoice && (
          <Alert color="red" mx="lg">
            {withoutFlags(problem.message)}
          </Alert>
        )}
        {notes.map((note) => (
          <Alert key={note} color="yellow" mx="lg" role="note">
            {withoutFlags(note)}
          </Alert>
        ))}
        <DataTable
          label={`Columns of ${name}`}
          rows={columns}
          rowKey={(column) => column.name}
          columns={[
            {
              title: 'Column',
              cell: (column) => <NameCell name={column.name} detail={column.samples.join(' · ')} />,
            },
            { title: 'Goes to', cell: (column) => <Box maw={280}>{destination(column)}</Box> },
            {
              title: 'Read as',
              cell: ({ type }) => (
                <Text c="dimmed">{type === 'id' ? 'Identifier' : humanize(type ?? '')}</Text>
              ),
            },
          ]}
        />
      </Section>
      <RefusedRows verb="will be refused" count={table.refusedCount} rows={table.refused} />
    </>
  );
}
