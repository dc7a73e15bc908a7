import { Group, Progress } from '@mantine/core';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatAmount } from '../format/money.ts';
import { formatNumber, formatPercent } from '../format/numbers.ts';
import { type Column, DataTable, NameCell } from '../ui/data-table.tsx';
import { Section } from '../ui/section.tsx';
import { formatRate } from './results.ts';

export const VariantFigures = graphql(`
  fragment VariantFigures on Variant {
    experience { id name }
    reached converted conversionRate revenue testId chanceOfBeingBest
  }
`);

type Variant = ResultOf<typeof VariantFigures>;

const COLUMNS: Column<Variant>[] = [
  {
    title: 'Experience',
    cell: ({ experience: { id, name } }) => (
      <NameCell name={name} to={`/experiences/${id}/results`} />
    ),
  },
  { title: 'Reached', kind: 'number', cell: ({ reached }) => formatNumber(reached) },
  { title: 'Converted', kind: 'number', cell: ({ converted }) => formatNumber(converted) },
  { title: 'Rate', kind: 'number', cell: formatRate },
  { title: 'Revenue', kind: 'number', cell: ({ revenue }) => formatAmount(revenue) },
];

const CHANCE: Column<Variant> = {
  title: 'Chance of being best',
  kind: 'number',
  cell: ({ chanceOfBeingBest: chance }) =>
    chance === null ? (
      '–'
    ) : (
      <Group gap="sm" justify="flex-end" wrap="nowrap">
        <Progress aria-label="Chance of being best" w={120} color="brand.5" value={100 * chance} />
        <span style={{ width: 52 }}>{formatPercent(chance)}</span>
      </Group>
    ),
};

/** A table for each test, and one for the experiences that have no variant. */
export function Variants({ stage, variants }: { stage: string; variants: readonly Variant[] }) {
  const testIds = [...new Set(variants.map(({ testId }) => testId))];

  return testIds.map((testId) => {
    const rows = variants.filter((each) => each.testId === testId);
    const title = testId
      ? `“${rows[0]?.experience.name}” and its variants in “${stage}”`
      : `Experiences in “${stage}”`;
    return (
      <Section key={testId} title={title} flush>
        <DataTable
          label={title}
          rows={rows}
          rowKey={({ experience }) => experience.id}
          columns={testId ? [...COLUMNS, CHANCE] : COLUMNS}
        />
      </Section>
    );
  });
}
