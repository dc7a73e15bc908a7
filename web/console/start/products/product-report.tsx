import { List, Stack, Text } from '@mantine/core';
import { countOf, formatNumber } from '../../format/numbers.ts';

export interface Report {
  readonly changed: number;
  readonly unchanged: number;
  readonly refusedCount: number;
  readonly refused: readonly { line: number; sku?: string | null; reason: string }[];
  readonly notes: readonly string[];
}

export function reportInWords({ changed, unchanged, refusedCount }: Report): string {
  return [
    `${countOf(changed, 'product')} added or changed`,
    unchanged > 0 && `${formatNumber(unchanged)} unchanged`,
    refusedCount > 0 && `${formatNumber(refusedCount)} refused`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** What was refused of a file, and how it was read. */
export function ReportDetails({ report: { refused, refusedCount, notes } }: { report: Report }) {
  const unlisted = refusedCount - refused.length;

  return (
    <Stack gap="xs" style={{ overflowWrap: 'anywhere' }}>
      {refused.length > 0 && (
        <List size="sm" spacing={4} aria-label="Refused products">
          {refused.map(({ line, sku, reason }) => (
            <List.Item key={`${line} ${sku} ${reason}`}>
              <b>
                Line {line}
                {sku && `, ${sku}`}:
              </b>{' '}
              {reason}
            </List.Item>
          ))}
          {unlisted > 0 && <List.Item>And {formatNumber(unlisted)} more.</List.Item>}
        </List>
      )}
      {notes.map((note) => (
        <Text key={note} size="sm" c="dimmed">
          {note}
        </Text>
      ))}
    </Stack>
  );
}
