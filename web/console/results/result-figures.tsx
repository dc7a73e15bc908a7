import type { BoxProps } from '@mantine/core';
import { formatNumber } from '../format/numbers.ts';
import { Figure } from '../ui/figure.tsx';
import { formatRate, type HeadlineFigures } from './results.ts';

export function ResultFigures({ results, ...box }: { results: HeadlineFigures } & BoxProps) {
  return (
    <>
      <Figure label="Reached" value={formatNumber(results.reached)} {...box} />
      <Figure label="Converted" value={formatNumber(results.converted)} {...box} />
      <Figure label="Rate" value={formatRate(results)} {...box} />
    </>
  );
}
