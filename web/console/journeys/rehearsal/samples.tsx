import { Card, Grid, Select, Stack, Text } from '@mantine/core';
import { useState } from 'react';
import type { Detail } from '../../experiences/editor/values.ts';
import { Rendered } from '../../experiences/preview/rendered.tsx';
import { RunPath } from '../../people/profile/run-path.tsx';
import { nameOf } from '../../ui/person-cell.tsx';
import { Section } from '../../ui/section.tsx';
import { ENDINGS } from '../runs/endings.tsx';
import type { Rehearsal } from './rehearsal.ts';

type Sample = Rehearsal['samples'][number];

const endOf = ({ ending }: Sample) => (ending ? ENDINGS[ending] : 'In progress at the end');

const labelOf = (sample: Sample) =>
  [nameOf(sample.profile), sample.trigger.key, endOf(sample)].filter(Boolean).join(' · ');

export function Samples({ samples }: { samples: readonly Sample[] }) {
  const [index, setIndex] = useState(0);
  const sample = samples[index] ?? samples[0];
  if (!sample) return null;

  const { trigger } = sample;
  // No provider was asked, so none has replied.
  const steps = sample.steps.map((step) => ({
    ...step,
    send: step.send && { ...step.send, reply: null },
  }));
  const messages = steps.flatMap(({ stepId, send }) => (send?.content ? { stepId, ...send } : []));
  const picker = (
    <Select
      aria-label="Sample person"
      w={320}
      maw="100%"
      allowDeselect={false}
      data={samples.map((each, place) => ({ value: String(place), label: labelOf(each) }))}
      value={String(index)}
      onChange={(value) => setIndex(Number(value))}
    />
  );

  return (
    <Section
      title="Sample people"
      description="Runs of different kinds, with what each would have got."
      actions={picker}
    >
      <Grid gap="lg">
        <Grid.Col span={{ base: 12, md: 5 }}>
          <RunPath isRehearsed run={{ trigger, steps, endedAt: null, reason: null }} />
          <Text fw={500} mt="md">
            {endOf(sample)}.
          </Text>
        </Grid.Col>
        <Grid.Col span={{ base: 12, md: 7 }}>
          <Stack>
            {messages.map(({ stepId, channel, content }) => (
              <Card key={stepId} padding={0}>
                <Rendered
                  channel={channel}
                  tactic="PRESENT_MESSAGE"
                  content={content as Detail}
                  isPhone={false}
                />
              </Card>
            ))}
            {messages.length === 0 && <Text c="dimmed">They would have got no message.</Text>}
          </Stack>
        </Grid.Col>
      </Grid>
    </Section>
  );
}
