import { Anchor, Group, Select, type SelectProps, Text } from '@mantine/core';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { countOf, formatNumber } from '../format/numbers.ts';

const PoolChoices = graphql(`
  query PoolChoices { couponPools(first: 1000) { nodes { slug name remaining } } }
`);

interface PoolSelectProps extends Omit<SelectProps, 'value' | 'onChange'> {
  /** The pool's slug. */
  value: string | null | undefined;
  onChange(slug: string): void;
}

export function PoolSelect({ value, onChange, error, ...props }: PoolSelectProps) {
  const pools = useData(PoolChoices).data?.couponPools.nodes;
  const poolOf = (slug?: string | null) => pools?.find((pool) => pool.slug === slug);
  const chosen = poolOf(value);
  const isMissing = pools && value && !chosen;

  return (
    <Select
      searchable
      allowDeselect={false}
      placeholder={pools?.length === 0 ? 'No pools yet' : 'Choose a pool'}
      nothingFoundMessage="No pool has that name"
      description={
        <>
          {chosen && `${countOf(chosen.remaining, 'code')} left. `}
          <Anchor href="/start/coupons" target="_blank" underline="always" inherit>
            Manage pools
          </Anchor>
        </>
      }
      data={(pools ?? []).map(({ slug, name }) => ({ value: slug, label: name }))}
      renderOption={({ option }) => (
        <Group justify="space-between" flex={1} wrap="nowrap">
          {option.label}
          <Text size="xs" c="dimmed" flex="none">
            {formatNumber(poolOf(option.value)?.remaining ?? 0)} left
          </Text>
        </Group>
      )}
      value={chosen?.slug ?? null}
      onChange={(slug) => slug && onChange(slug)}
      error={error ?? (isMissing ? `There is no pool “${value}”.` : undefined)}
      {...props}
    />
  );
}
