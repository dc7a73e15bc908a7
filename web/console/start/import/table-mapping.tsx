import { Alert, Box, List, Select, Text } from '@mantine/core';
import { withoutFlags } from '../../api/post-file.ts';
import { countOf } from '../../format/numbers.ts';
import { humanize } from '../../format/words.ts';
import { useTopics } from '../../settings/topics/topics.ts';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { Section } from '../../ui/section.tsx';
import { destinationsFor, EMAIL_CONSENT, LEFT_OUT, YES_OPTS_OUT } from './destinations.ts';
import { ProblemList } from './problem-list.tsx';
import { Questions } from './questions.tsx';
import type { Choices, TablePreview } from './upload.ts';

/** These show beside their own controls. */
const CHOICE_PROBLEMS = ['dateOrder', 'decimal'];

const TYPE_LABELS: Readonly<Record<string, string>> = {
  id: 'Identifier',
  optOut: 'Opts nobody out.',
  json: 'List or map',
};

interface TableMappingProps {
  table: TablePreview;
  choices: Choices;
  /** It is a query's, which is read again and again. */
  isSource?: boolean;
  onChange(changes: Choices): void;
}

export function TableMapping({ table, choices, isSource, onChange }: TableMappingProps) {
  const { name, rowCount, recognised, notes, columns, questions, outcome } = table;
  const { map = [], optOut = [] } = choices;
  const topics = useTopics();
  const problem = questions.length > 0 ? undefined : table.problem;

  const awaitsChoice = CHOICE_PROBLEMS.includes(problem?.field ?? '');

  function destination({ name: column, path: found }: TablePreview['columns'][number]) {
    const chosen = map.find((each) => each.column === column)?.path;
    const isInverted =
      chosen === EMAIL_CONSENT &&
      optOut.some((each) => each.column === column && each.values.includes('yes'));
    const current = isInverted
      ? YES_OPTS_OUT
      : (chosen ?? found ?? (problem ? undefined : LEFT_OUT));
    // One column at most goes to each place, but any number may say who is not to be mailed.
    const others = (path: string) =>
      map.filter(
        (each) =>
          each.column !== column &&
          (each.path !== path || path === LEFT_OUT || path === EMAIL_CONSENT),
      );

    function choose(picked: string) {
      const path = picked === YES_OPTS_OUT ? EMAIL_CONSENT : picked;
      const answer = picked === YES_OPTS_OUT ? [{ column, values: ['yes'] }] : [];
      onChange({
        map: [...others(path), { column, path }],
        optOut: [...optOut.filter((each) => each.column !== column), ...answer],
      });
    }

    return (
      <Select
        aria-label={`Where ${column} goes`}
        placeholder={awaitsChoice ? 'Answer the question above first' : 'Choose'}
        searchable
        allowDeselect={false}
        data={destinationsFor(column, current, topics)}
        value={current ?? null}
        onChange={(path) => path && choose(path)}
      />
    );
  }

  const size = countOf(rowCount, 'row');
  return (
    <>
      <Questions questions={questions} choices={choices} isSource={isSource} onChange={onChange} />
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
              cell: ({ type = '', consent }) => (
                <Text c="dimmed">{consent ?? TYPE_LABELS[type] ?? humanize(type)}</Text>
              ),
            },
          ]}
        />
      </Section>
      <ProblemList of="row" groups={table.refusals} isPreview />
      <ProblemList of="cell" groups={table.passedOver} isPreview />
      {outcome.length > 0 && (
        <Section
          title={isSource ? 'What the rows hold' : 'What will be imported'}
          description={name}
        >
          <List>
            {outcome.map((sentence) => (
              <List.Item key={sentence}>{sentence}</List.Item>
            ))}
          </List>
        </Section>
      )}
    </>
  );
}
