import { Grid, Stack } from '@mantine/core';
import type { ReactNode } from 'react';

/** A form, with a preview that stays in view beside it. On a narrow screen, that comes under it. */
export function BesidePreview({ preview, children }: { preview: ReactNode; children: ReactNode }) {
  return (
    <Grid gap="lg">
      <Grid.Col span={{ base: 12, lg: 6 }}>{children}</Grid.Col>
      <Grid.Col span={{ base: 12, lg: 6 }}>
        <Stack pos="sticky" top={16}>
          {preview}
        </Stack>
      </Grid.Col>
    </Grid>
  );
}
