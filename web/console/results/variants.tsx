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
    reached converted conversionRate revenue chanceOfBeingBest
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

export function Variants({ stage, variants }: { stage: string; variants: readonly Variant[] }) {
  if (variants.length === 0) return null;
  return (
    <Section title={`Experiences in “${stage}”`} flush>
      <DataTable
        label={stage}
        rows={variants}
        rowKey={({ experience }) => experience.id}
        columns={variants.length > 1 ? [...COLUMNS, CHANCE] : COLUMNS}
      />
    </Section>
  );
}
