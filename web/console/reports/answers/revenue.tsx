import { Card } from '@mantine/core';
import { HandCoins } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatAmount } from '../../format/money.ts';
import { formatNumber } from '../../format/numbers.ts';
import { CurrenciesLeftOut } from '../../settings/currencies-left-out.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { OWNERS, pathOfOwner } from '../owners.ts';
import { rangeInWords } from '../words.ts';
import type { AnswerProps } from './answer.ts';
import { LabelledBar } from './labelled-bar.tsx';
import { SheetSection } from './sheet-section.tsx';

const RevenueQuery = graphql(`
  query Revenue($input: RevenueInput!) {
    revenue(input: $input) { kind id name isDeleted orders people revenue }
  }
`);

type Earner = ResultOf<typeof RevenueQuery>['revenue'][number];

const COLUMNS = ['Name', 'Kind', 'Revenue', 'Orders', 'People'];
const BARS = 10;
const MEANING =
  'What each earned by what it sent or showed in these days, as in its own Results. ' +
  "A widget may count an order that a message or another campaign's widget does too.";

export function RevenueAnswer(props: AnswerProps) {
  return (
    <Loaded query={useData(RevenueQuery, { input: props.scope })}>
      {({ revenue }) =>
        revenue.length > 0 ? (
          <Revenue {...props} earners={revenue} />
        ) : (
          <Card padding={0}>
            <Empty icon={HandCoins} title="Nothing has earned an order in this range">
              A message earns the orders that soon follow its click or its delivery. A widget earns
              the order that converts it.
            </Empty>
          </Card>
        )
      }
    </Loaded>
  );
}

const nameOf = ({ name, isDeleted }: Earner) => (isDeleted ? `${name} (deleted)` : name);

function Revenue({ name, scope, earners }: AnswerProps & { earners: readonly Earner[] }) {
  const highest = earners[0]?.revenue ?? 0;
  const rows = earners.map((earner) => {
    const { id, kind, revenue, orders, people, isDeleted } = earner;
    const behind = { title: `Bought after ${earner.name}`, of: { revenue: { report: scope, id } } };
    return [
      { text: nameOf(earner), to: isDeleted ? undefined : `${pathOfOwner(earner)}/results` },
      { text: OWNERS[kind].label },
      { text: formatAmount(revenue), value: revenue, behind },
      { text: formatNumber(orders), value: orders, behind },
      { text: formatNumber(people), value: people, behind },
    ];
  });

  return (
    <>
      <CurrenciesLeftOut linksToSettings />
      <Section title={rangeInWords(scope)} description={MEANING}>
        {earners.slice(0, BARS).map((earner) => (
          <LabelledBar
            key={earner.id}
            label={nameOf(earner)}
            share={earner.revenue > 0 ? earner.revenue / highest : 0}
            value={formatAmount(earner.revenue)}
          />
        ))}
      </Section>
      <SheetSection name={name} sheet={{ columns: COLUMNS, rows }} />
    </>
  );
}
