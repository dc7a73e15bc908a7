import { useData } from '../../api/data.ts';
import { graphql, type Schema } from '../../api/graphql.ts';
import { countOf, formatNumber, formatPeople, formatPercent } from '../../format/numbers.ts';
import { Section } from '../../ui/section.tsx';
import { Loaded } from '../../ui/states.tsx';
import { funnelOf } from '../draft.ts';
import { matchInWords, rangeInWords } from '../words.ts';
import type { AnswerProps } from './answer.ts';
import { LabelledBar } from './labelled-bar.tsx';
import { NothingFound } from './nothing-found.tsx';
import { type Cell, fractionOf } from './sheet.ts';
import { SheetSection } from './sheet-section.tsx';

const FunnelQuery = graphql(`
  query Funnel($input: FunnelInput!) { funnel(input: $input) { people } }
`);

const COLUMNS = ['Step', 'People', 'Of the first step', 'Of the step before', 'Dropped out'];
const BLANK = { text: '' };

export function FunnelAnswer(props: AnswerProps) {
  const input = { ...funnelOf(props.draft), ...props.scope };
  return (
    <Loaded query={useData(FunnelQuery, { input })}>
      {({ funnel }) =>
        funnel[0]?.people ? (
          <Funnel {...props} report={input} counts={funnel.map(({ people }) => people)} />
        ) : (
          <NothingFound {...props} />
        )
      }
    </Loaded>
  );
}

function shareCell(part: number, whole = 0): Cell {
  return whole > 0 ? { text: formatPercent(part / whole), value: fractionOf(part / whole) } : BLANK;
}

interface FunnelProps extends AnswerProps {
  report: Schema<'FunnelInput'>;
  counts: readonly number[];
}

function Funnel({ name, draft, scope, report, counts }: FunnelProps) {
  const [all = 0] = counts;
  const steps = draft.matches.map((match, step) => ({
    step,
    words: matchInWords(match),
    label: `${step + 1}. ${matchInWords(match)}`,
    people: counts[step] ?? 0,
    before: counts[step - 1],
  }));

  const rows = steps.map(({ step, words, label, people, before }) => {
    const peopleCell = (value: number, droppedOut: boolean): Cell => {
      const title = `${droppedOut ? 'Dropped out before' : 'Came to'} step ${step + 1} (${words})`;
      const of = { funnel: { report, step, droppedOut } };
      return { text: formatNumber(value), value, behind: value > 0 && { title, of } };
    };
    return [
      { text: label },
      peopleCell(people, false),
      shareCell(people, all),
      shareCell(people, before),
      before === undefined ? BLANK : peopleCell(before - people, true),
    ];
  });
  const finished = formatPercent((counts.at(-1) ?? 0) / all);
  const window = countOf(report.windowDays, 'day');

  return (
    <>
      <Section
        title={rangeInWords(scope)}
        description={`Of those who took the first step then, ${finished} took them all, in order, within ${window}.`}
      >
        {steps.map(({ label, people }) => (
          <LabelledBar
            key={label}
            label={label}
            share={people / all}
            value={`${formatPeople(people)} · ${formatPercent(people / all)}`}
          />
        ))}
      </Section>
      <SheetSection name={name} sheet={{ columns: COLUMNS, rows }} />
    </>
  );
}
