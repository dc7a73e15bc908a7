import { Card, Divider, Group, SegmentedControl, Stack } from '@mantine/core';
import { useDebouncedValue, useMediaQuery } from '@mantine/hooks';
import { PencilLine } from 'lucide-react';
import type { ComponentType } from 'react';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { optionsOf } from '../format/words.ts';
import { AudienceSelect } from '../forms/audience-select.tsx';
import { OnlyAsks } from '../session/roles.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import type { AnswerProps } from './answers/answer.ts';
import { FunnelAnswer } from './answers/funnel.tsx';
import { RetentionAnswer } from './answers/retention.tsx';
import { RevenueAnswer } from './answers/revenue.tsx';
import { TrendAnswer } from './answers/trend.tsx';
import { BLANKS, type Draft, gapIn, KINDS, type Kind, rangeOf } from './draft.ts';
import { QuestionFields } from './question-fields.tsx';
import { RangeFields } from './range-fields.tsx';

const ReportPeriod = graphql(`
  query ReportPeriod($range: RangeInput!) { now period: reportPeriod(range: $range) { from to } }
`);

const ANSWERS: Readonly<Record<Kind, ComponentType<AnswerProps>>> = {
  TREND: TrendAnswer,
  FUNNEL: FunnelAnswer,
  RETENTION: RetentionAnswer,
  REVENUE: RevenueAnswer,
};

const TYPING_MS = 300;

interface ExplorerProps {
  name: string;
  draft: Draft;
  onChange(draft: Draft): void;
}

/** A report's fields over its answer. Anyone may change them, since asking stores nothing. */
export function Explorer({ name, draft, onChange }: ExplorerProps) {
  const isPhone = useMediaQuery('(max-width: 30em)');
  const [asked] = useDebouncedValue(draft, TYPING_MS);
  const gap = gapIn(asked);
  const query = useData(ReportPeriod, { range: rangeOf(asked) }, { enabled: !gap });
  const Answer = ANSWERS[asked.kind];

  /** A fixed range was chosen for the data, and so suits any question about it. */
  function changeKind(kind: Kind): void {
    const range = 'last' in draft.range ? BLANKS[kind].range : draft.range;
    onChange({ ...BLANKS[kind], range, audience: draft.audience });
  }

  return (
    <>
      <Card component="section" aria-label="Question">
        <Stack>
          <SegmentedControl
            aria-label="Kind of report"
            w="fit-content"
            size={isPhone ? 'xs' : undefined}
            data={optionsOf(KINDS)}
            value={draft.kind}
            onChange={changeKind}
          />
          <OnlyAsks value>
            <QuestionFields key={draft.kind} draft={draft} onChange={onChange} />
          </OnlyAsks>
          <Divider />
          <Group gap="sm" align="flex-start" maw={860}>
            <RangeFields
              range={draft.range}
              period={query.data?.period}
              onChange={(range) => onChange({ ...draft, range })}
            />
            <AudienceSelect
              label="Only people now in"
              placeholder="Everyone"
              flex="3 1 220px"
              clearable
              clearButtonProps={{ 'aria-label': 'Count everyone' }}
              value={draft.audience}
              onChange={(audience) => onChange({ ...draft, audience })}
            />
          </Group>
        </Stack>
      </Card>
      {gap ? (
        <Empty icon={PencilLine} title={gap} />
      ) : (
        <Loaded query={query}>
          {({ now, period }) => (
            <Answer
              name={name}
              draft={asked}
              scope={{ ...period, audience: asked.audience }}
              now={now}
              onChange={onChange}
            />
          )}
        </Loaded>
      )}
    </>
  );
}
