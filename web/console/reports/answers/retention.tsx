import { LineChart } from '@mantine/charts';
import { SegmentedControl } from '@mantine/core';
import { useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql, type ResultOf, type Schema } from '../../api/graphql.ts';
import { countOf, formatNumber, formatPercent } from '../../format/numbers.ts';
import { Section } from '../../ui/section.tsx';
import { Loaded } from '../../ui/states.tsx';
import { INTERVALS, retentionOf } from '../draft.ts';
import { periodCell, periodInWords, rangeInWords } from '../words.ts';
import { type AnswerProps, colorAt } from './answer.ts';
import { Legend } from './legend.tsx';
import { NothingFound } from './nothing-found.tsx';
import { type Cell, fractionOf } from './sheet.ts';
import { SheetSection } from './sheet-section.tsx';

const RetentionQuery = graphql(`
  query Retention($input: RetentionInput!) { retention(input: $input) { start size returned } }
`);

type Cohort = ResultOf<typeof RetentionQuery>['retention'][number];

/** With more, their lines would hide each other, so only that of them all is drawn. */
const COHORTS_DRAWN = 6;

export function RetentionAnswer(props: AnswerProps) {
  const input = { ...retentionOf(props.draft), ...props.scope };
  return (
    <Loaded query={useData(RetentionQuery, { input })}>
      {({ retention }) => {
        const cohorts = retention.filter(({ size }) => size > 0);
        if (cohorts.length === 0) return <NothingFound {...props} />;
        const running =
          props.scope.to > props.now
            ? retention.findLastIndex(({ start }) => start <= props.now)
            : -1;
        const finished = running < 0 ? retention : finishedBefore(retention, running);
        return (
          <Retention
            {...props}
            report={input}
            cohorts={cohorts}
            finished={finished.filter(({ size }) => size > 0)}
            finishedAt={retention[running]?.start ?? input.to}
          />
        );
      }}
    </Loaded>
  );
}

/** A period that has only begun would pull every share down. */
const finishedBefore = (cohorts: readonly Cohort[], running: number) =>
  cohorts
    .slice(0, running)
    .map((cohort, at) => ({ ...cohort, returned: cohort.returned.slice(0, running - at - 1) }));

const sum = (numbers: readonly number[]) => numbers.reduce((total, each) => total + each, 0);

/** For each later period, of the cohorts that are old enough to have it. */
function togetherOf(cohorts: readonly Cohort[]) {
  return (cohorts[0]?.returned ?? []).map((_count, later) => {
    const old = cohorts.filter(({ returned }) => later < returned.length);
    const people = sum(old.map(({ returned }) => returned[later] ?? 0));
    return { people, share: people / sum(old.map(({ size }) => size)) };
  });
}

interface RetentionProps extends AnswerProps {
  report: Schema<'RetentionInput'>;
  cohorts: readonly Cohort[];
  /** The same, as far as `finishedAt`, when the last whole period ended. */
  finished: readonly Cohort[];
  finishedAt: Schema<'RetentionInput'>['to'];
}

function Retention(props: RetentionProps) {
  const {
    name,
    draft: { interval },
    scope,
    now,
    report,
    cohorts,
    finished,
    finishedAt,
  } = props;
  const [view, setView] = useState<'Share' | 'People'>('Share');
  const unit = interval.toLowerCase();
  const together = togetherOf(finished);
  const laterTitles = (cohorts[0]?.returned ?? []).map(
    (_each, at) => `${INTERVALS[interval]} ${at + 1}`,
  );
  const highest = Math.max(...cohorts.map(({ size, returned }) => Math.max(0, ...returned) / size));

  const whose = (start?: string) =>
    start
      ? `Cohort of ${periodInWords(start, interval, true)}`
      : `Cohorts of ${rangeInWords(scope)}`;
  const sizeCell = (value: number, start?: string): Cell => ({
    text: formatNumber(value),
    value,
    behind: { title: whose(start), of: { retention: { report, start } } },
  });
  function returnCell(people: number, share: number, returned: number, start?: string): Cell {
    const title = `${whose(start)}, back ${countOf(returned + 1, unit)} later`;
    const shown =
      view === 'Share'
        ? { text: formatPercent(share), value: fractionOf(share) }
        : { text: formatNumber(people), value: people };
    const asked = start ? report : { ...report, to: finishedAt };
    const behind = people > 0 && { title, of: { retention: { report: asked, start, returned } } };
    return { ...shown, behind, heat: start && people > 0 ? share / highest : 0 };
  }

  const sheet = {
    columns: ['Cohort', 'People', ...laterTitles],
    rows: cohorts.map(({ start, size, returned }) => [
      periodCell(start, interval),
      sizeCell(size, start),
      ...returned.map((people, later) => returnCell(people, people / size, later, start)),
    ]),
    total: [
      { text: 'All cohorts' },
      sizeCell(sum(cohorts.map(({ size }) => size))),
      ...together.map(({ people, share }, later) => returnCell(people, share, later)),
    ],
  };

  const drawn =
    cohorts.length <= COHORTS_DRAWN ? finished.filter((each) => each.returned.length) : [];
  const series = [
    { name: 'all', label: 'All cohorts', color: colorAt(0) },
    ...drawn.map(({ start }, at) => ({
      name: `cohort${at}`,
      label: periodInWords(start, interval),
      color: colorAt(at + 1),
      strokeDasharray: '4 4',
    })),
  ];
  const data = together.map(({ share }, later) => {
    const shares = drawn.flatMap(({ size, returned }, at) =>
      returned[later] === undefined ? [] : [[`cohort${at}`, returned[later] / size]],
    );
    return { later: laterTitles[later], all: share, ...Object.fromEntries(shares) };
  });
  const note =
    scope.to > now
      ? ` The present ${unit} is not over, so the chart and “All cohorts” leave out who came back in it.`
      : '';

  return (
    <>
      <Section
        title={rangeInWords(scope)}
        description={`A cohort is those whose first time ever was in one ${unit}. Coming back within that ${unit} does not count.${note}`}
      >
        {data.length > 0 && (
          <LineChart
            h={260}
            data={data}
            dataKey="later"
            series={series}
            curveType="linear"
            withDots={data.length < 20}
            tickLine="none"
            valueFormatter={formatPercent}
            xAxisProps={{ minTickGap: 32 }}
            yAxisProps={{ width: 48 }}
          />
        )}
        <Legend series={series} />
      </Section>
      <SheetSection
        name={name}
        sheet={sheet}
        controls={
          <SegmentedControl
            aria-label="Show"
            size="xs"
            data={['Share', 'People']}
            value={view}
            onChange={setView}
          />
        }
      />
    </>
  );
}
