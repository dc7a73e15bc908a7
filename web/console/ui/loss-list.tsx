import { List, Stack, Text } from '@mantine/core';
import type { Schema } from '../api/graphql.ts';

const EFFECTS = [
  ['DELETED', 'Deleted with it'],
  ['UNPUBLISHED', 'Stopped at once, with any waiting messages, and kept without a campaign'],
  ['DETACHED', 'Kept without a campaign'],
] as const;

interface Loss {
  readonly kind: string;
  readonly id: string;
  readonly name: string;
  readonly effect: Schema<'LossEffect'>;
}

/** What a deletion takes along, as the server foresees it. */
export function LossList({ losses, note }: { losses: readonly Loss[]; note: string }) {
  return (
    <Stack gap="sm">
      {EFFECTS.map(([effect, heading]) => {
        const affected = losses.filter((loss) => loss.effect === effect);
        if (affected.length === 0) return null;
        return (
          <div key={effect}>
            <Text fw={500}>{heading}</Text>
            <List size="sm" aria-label={heading}>
              {affected.map(({ id, kind, name }) => (
                <List.Item key={id}>
                  The {kind} “{name}”
                </List.Item>
              ))}
            </List>
          </div>
        );
      })}
      <Text>{note}</Text>
    </Stack>
  );
}
