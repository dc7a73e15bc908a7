import { SimpleGrid } from '@mantine/core';
import type { Schema } from '../../api/graphql.ts';
import { formatNumber } from '../../format/numbers.ts';
import { Stat } from '../../ui/stat.tsx';
import type { RunCounts } from '../journey.ts';

export const ENDINGS: Readonly<Record<Schema<'RunEnding'>, string>> = {
  FINISHED: 'Finished',
  GOAL: 'Reached the goal',
  EXIT_EVENT: 'Left early',
  EXIT_STEP: 'Came to an exit',
  DATE_CHANGED: 'The date changed',
  MERGED: 'Merged with another',
  REPLACED: 'Replaced by another',
  STOPPED: 'Stopped',
  TRIGGER_GONE: 'The trigger was taken back',
};

/** How many runs started, and what became of them. */
export function RunStats({
  counts,
  openLabel = 'In progress',
}: {
  counts: RunCounts;
  openLabel?: string;
}) {
  const endings = counts.endings.filter(({ count }) => count > 0);
  return (
    <SimpleGrid cols={{ base: 2, md: Math.min(6, Math.max(4, endings.length + 2)) }}>
      <Stat label="Runs started" value={formatNumber(counts.started)} />
      <Stat label={openLabel} value={formatNumber(counts.open)} />
      {endings.map(({ code, count }) => (
        <Stat key={code} label={ENDINGS[code]} value={formatNumber(count)} />
      ))}
    </SimpleGrid>
  );
}
