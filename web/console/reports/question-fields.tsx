import { ActionIcon, Box, Button, Group, Select, SimpleGrid, Stack } from '@mantine/core';
import { Plus, X } from 'lucide-react';
import { useState } from 'react';
import { type EventMatch, EventMatchEditor } from '../events/event-match-editor.tsx';
import { useSeenPaths } from '../events/seen.ts';
import { humanize, optionsOf } from '../format/words.ts';
import { NumberField } from '../forms/number-field.tsx';
import { type Draft, INTERVALS, MEASURES, matchOf, NONE } from './draft.ts';

const STEPS = { min: 2, max: 20 };

interface FieldsProps {
  draft: Draft;
  onChange(draft: Draft): void;
}

export function QuestionFields(props: FieldsProps) {
  const { kind } = props.draft;
  if (kind === 'TREND') return <TrendFields {...props} />;
  if (kind === 'FUNNEL') return <FunnelFields {...props} />;
  return kind === 'RETENTION' && <RetentionFields {...props} />;
}

function matchProps({ draft, onChange }: FieldsProps, at: number) {
  return {
    value: draft.matches[at] ?? NONE,
    onChange: (match: EventMatch) => onChange({ ...draft, matches: draft.matches.with(at, match) }),
  };
}

function IntervalSelect({ label, draft, onChange }: FieldsProps & { label: string }) {
  return (
    <Select
      label={label}
      flex="1 1 110px"
      allowDeselect={false}
      data={optionsOf(INTERVALS)}
      value={draft.interval}
      onChange={(interval) => interval && onChange({ ...draft, interval })}
    />
  );
}

function TrendFields({ draft, onChange }: FieldsProps) {
  const { event } = draft.matches[0] ?? NONE;
  const paths = new Set([...useSeenPaths(event), draft.breakdown]);

  // Only orders have revenue, so whichever of the two was chosen last moves the other.
  function changeMatch(match: EventMatch): void {
    const isUnpaid = draft.measure === 'REVENUE' && match.event !== 'purchase';
    onChange({ ...draft, matches: [match], measure: isUnpaid ? 'EVENTS' : draft.measure });
  }
  function changeMeasure(measure: Draft['measure']): void {
    const isUnpaid = measure === 'REVENUE' && event !== 'purchase';
    onChange({ ...draft, measure, matches: isUnpaid ? [matchOf('purchase')] : draft.matches });
  }

  return (
    <SimpleGrid cols={{ base: 1, md: 2 }}>
      <EventMatchEditor label="Event" value={draft.matches[0] ?? NONE} onChange={changeMatch} />
      <Group gap="sm" align="flex-start" style={{ alignContent: 'flex-start' }}>
        <Select
          label="Count"
          flex="1 1 110px"
          allowDeselect={false}
          data={optionsOf(MEASURES)}
          value={draft.measure}
          onChange={(measure) => measure && changeMeasure(measure)}
        />
        <IntervalSelect label="By" draft={draft} onChange={onChange} />
        <Select
          label="Break down by"
          placeholder="Nothing"
          flex="2 1 180px"
          searchable
          clearable
          clearButtonProps={{ 'aria-label': 'Remove the breakdown' }}
          nothingFoundMessage="These events have no such detail"
          data={[...paths].filter(Boolean).map((path) => ({ value: path, label: humanize(path) }))}
          value={draft.breakdown || null}
          onChange={(path) => onChange({ ...draft, breakdown: path ?? '' })}
        />
      </Group>
    </SimpleGrid>
  );
}

function FunnelFields(props: FieldsProps) {
  const { draft, onChange } = props;
  const { matches } = draft;
  // Steps have no ids, so a removal starts their fields afresh.
  const [removals, setRemovals] = useState(0);

  function remove(at: number): void {
    setRemovals(removals + 1);
    onChange({ ...draft, matches: matches.toSpliced(at, 1) });
  }

  return (
    <Stack gap="sm">
      <SimpleGrid key={removals} cols={{ base: 1, lg: 3 }}>
        {matches.map((_match, at) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: see above.
          <Group key={at} gap={4} wrap="nowrap" align="flex-start">
            <Box flex={1} miw={0}>
              <EventMatchEditor label={`Step ${at + 1}`} {...matchProps(props, at)} />
            </Box>
            {matches.length > STEPS.min && (
              <ActionIcon
                variant="subtle"
                color="gray"
                size={36}
                mt={25}
                aria-label={`Remove step ${at + 1}`}
                onClick={() => remove(at)}
              >
                <X size={16} />
              </ActionIcon>
            )}
          </Group>
        ))}
      </SimpleGrid>
      <Group gap="sm" align="flex-end">
        <NumberField
          label="All steps within"
          unit="days"
          w={160}
          min={0}
          value={draft.windowDays}
          onChange={(windowDays) => onChange({ ...draft, windowDays })}
        />
        <Button
          variant="default"
          leftSection={<Plus size={14} />}
          disabled={matches.length >= STEPS.max}
          onClick={() => onChange({ ...draft, matches: [...matches, NONE] })}
        >
          Add a step
        </Button>
      </Group>
    </Stack>
  );
}

function RetentionFields(props: FieldsProps) {
  return (
    <SimpleGrid cols={{ base: 1, lg: 3 }}>
      <EventMatchEditor label="The first time they" {...matchProps(props, 0)} />
      <EventMatchEditor label="And later they" {...matchProps(props, 1)} />
      <IntervalSelect label="A cohort for each" {...props} />
    </SimpleGrid>
  );
}
