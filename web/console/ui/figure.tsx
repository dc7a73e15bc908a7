import { Box, type BoxProps, Text } from '@mantine/core';
import type { ReactNode } from 'react';

/** A small labelled number, inside a card or a row. */
export function Figure({ label, value, ...box }: { label: string; value: ReactNode } & BoxProps) {
  return (
    <Box role="group" aria-label={label} {...box}>
      <Text size="xs" c="dimmed">
        {label}
      </Text>
      <Text size="md" fw={600} style={{ fontVariantNumeric: 'tabular-nums' }}>
        {value}
      </Text>
    </Box>
  );
}
