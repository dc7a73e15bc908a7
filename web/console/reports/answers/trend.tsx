import { BarChart, LineChart } from '@mantine/charts';
import { useData } from '../../api/data.ts';
import { graphql, type ResultOf, type Schema } from '../../api/graphql.ts';
import { formatAmount } from '../../format/money.ts';
import { formatCompact, formatNumber } from '../../format/numbers.ts';
import { Section } from '../../ui/section.tsx';
import { Loaded } from '../../ui/states.tsx';
import { MEASURES, trendOf } from '../draft.ts';
import { matchInWords, periodCell, periodHeading, periodInWords, rangeInWords } from '../words.ts';
import { type AnswerProps, colorAt, SERIES_MAX } from './answer.ts';
import { LeftOut } from './left-out.tsx';
import { Legend } from './legend.tsx';
import { NothingFound } from './nothing-found.tsx';
import type { Cell } from './sheet.ts';
import { SheetSection } from './sheet-section.tsx';

const TrendQuery = graphql(`
  query Trend($input: TrendInput!) {
    trend(input: $input) { start group isOther value currenciesLeftOut }
  }
`);

type Point = ResultOf<typeof TrendQuery>['trend'][number];

const MEANINGS = {
  EVENTS: 'How many events there were. An order counts once.',
  PEOPLE: 'Each person counts once in a period.',
  REVENUE: 'Orders less refunds, each in the period in which it happened.',
};

export function TrendAnswer(props: AnswerProps) {
  const input = { ...trendOf(props.draft), ...props.scope, groups: SERIES_MAX };
  return (
    <Loaded query={useData(TrendQuery, { input })}>
      {({ trend }) => (
        <>
          <LeftOut points={trend} />
          {trend.some(({ value }) => value !== 0) ? (
            <Trend {...props} report={input} points={trend} />
          ) : (
            <NothingFound {...props} />
          )}
        </>
      )}
    </Loaded>
  );
}

interface TrendProps extends AnswerProps {
  report: Schema<'TrendInput'>;
  points: readonly Point[];
}

function Trend({ name, draft, scope, now, report, points }: TrendProps) {
  const { measure, interval, breakdown, matches } = draft;
  const format = (value: number) =>
    measure === 'REVENUE' ? formatAmount(value) : formatNumber(value);
  const starts = [...new Set(points.map(({ start }) => start))];
  const width = points.length / starts.length;
  const periods = starts.map((start, at) => ({
    start,
    points: points.slice(at * width, (at + 1) * width),
  }));

  const labelOf = ({ group, isOther }: Point) => {
    if (!breakdown) return MEASURES[measure];
    return isOther ? '(All others)' : (group ?? '(No value)');
  };
  const groups = points.slice(0, width);
  const series = groups.map((point, at) => ({
    name: `group${at}`,
    label: labelOf(point),
    color: colorAt(at),
  }));

  function cellOf(point: Point, value: number, start?: string): Cell {
    const when = start ? periodInWords(start, interval, true) : rangeInWords(scope);
    const parts = [matches.map(matchInWords), breakdown && labelOf(point), when];
    const group = breakdown ? { group: point.group, isOther: point.isOther } : {};
    const of = { trend: { report, start, ...group } };
    const title = parts.filter(Boolean).join(' · ');
    return { text: format(value), value, behind: value !== 0 && { title, of } };
  }
  function totalOf(point: Point, at: number): Cell {
    const sum = periods.reduce((total, period) => total + (period.points[at]?.value ?? 0), 0);
    return cellOf(point, Number(sum.toFixed(4)));
  }

  const chart = {
    h: 300,
    dataKey: 'period',
    data: periods.map((period) => ({
      period: periodInWords(period.start, interval),
      ...Object.fromEntries(period.points.map(({ value }, at) => [`group${at}`, value])),
    })),
    series,
    tickLine: 'none',
    valueFormatter: format,
    xAxisProps: { minTickGap: 32 },
    yAxisProps: { tickFormatter: formatCompact, allowDecimals: false, width: 48 },
  } as const;
  const sheet = {
    columns: [periodHeading(interval), ...series.map(({ label }) => label)],
    rows: periods.map(({ start, points }) => [
      periodCell(start, interval),
      ...points.map((point) => cellOf(point, point.value, start)),
    ]),
    // People who came in several periods would count several times.
    total: measure === 'PEOPLE' ? undefined : [{ text: 'Total' }, ...groups.map(totalOf)],
  };
  const note = scope.to > now ? ` The present ${interval.toLowerCase()} is not over.` : '';

  return (
    <>
      <Section title={rangeInWords(scope)} description={MEANINGS[measure] + note}>
        {width > 1 && periods.length > 1 ? (
          <LineChart {...chart} curveType="linear" withDots={periods.length < 20} />
        ) : (
          <BarChart {...chart} maxBarWidth={64} />
        )}
        <Legend series={series} />
      </Section>
      <SheetSection name={name} sheet={sheet} />
    </>
  );
}
