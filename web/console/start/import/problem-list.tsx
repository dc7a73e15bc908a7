import { Text } from '@mantine/core';
import { withoutFlags } from '../../api/post-file.ts';
import { countOf, formatNumber } from '../../format/numbers.ts';
import { DataTable } from '../../ui/data-table.tsx';
import { Section } from '../../ui/section.tsx';
import type { ProblemGroup } from './upload.ts';

const KINDS = {
  row: {
    verb: 'refused',
    description: 'An opt-out in such a row is kept. The other rows are not affected.',
  },
  cell: { verb: 'passed over', description: 'The rest of each row is not affected.' },
};

interface ProblemListProps {
  of: keyof typeof KINDS;
  groups: readonly ProblemGroup[];
  isPreview?: boolean;
}

export function countIn(groups: readonly ProblemGroup[] = []): number {
  return groups.reduce((sum, { count }) => sum + count, 0);
}

/** Refused rows, or cells that cannot be read, by reason. */
export function ProblemList({ of, groups, isPreview }: ProblemListProps) {
  if (groups.length === 0) return null;
  const { verb, description } = KINDS[of];
  const title = `${countOf(countIn(groups), of)} ${isPreview ? 'will be ' : ''}${verb}`;

  return (
    <Section title={title} description={description} flush>
      <DataTable
        label={title}
        rows={groups}
        rowKey={({ reason }) => reason}
        columns={[
          { title: 'Why', cell: ({ reason }) => withoutFlags(reason) },
          { title: 'How many', cell: ({ count }) => formatNumber(count) },
          { title: 'Where', cell: (group) => <Places group={group} /> },
        ]}
      />
    </Section>
  );
}

function Places({ group: { reason, count, examples } }: { group: ProblemGroup }) {
  const more = count > examples.length ? `and ${formatNumber(count - examples.length)} more` : '';
  if (examples.every((example) => example.reason === reason)) {
    return `${examples.map(({ place }) => place).join(', ')} ${more}`;
  }

  return (
    <>
      {examples.map((example) => (
        <Text key={example.place}>
          {example.place}: {withoutFlags(example.reason)}
        </Text>
      ))}
      {more}
    </>
  );
}
