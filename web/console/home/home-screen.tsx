import { SegmentedControl, SimpleGrid } from '@mantine/core';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { FirstSettings } from '../start/first-settings.tsx';
import { Page } from '../ui/page.tsx';
import { useSearchParam } from '../ui/search-param.ts';
import { Loaded } from '../ui/states.tsx';
import { Attention, Concern } from './attention.tsx';
import { Figures, TopEarners } from './figures.tsx';
import { FirstSteps, StepsDone } from './first-steps.tsx';
import { Live, LiveItem } from './live.tsx';

const SPANS = ['7', '30', '90'];

/** Apart from the figures, which take longer and need not be asked for every few seconds. */
const HomeStatus = graphql(
  `query HomeStatus {
    home { firstSteps { ...StepsDone } attention { ...Concern } live { ...LiveItem } }
  }`,
  [StepsDone, Concern, LiveItem],
);

export default function HomeScreen() {
  const query = useData(HomeStatus, {}, { live: true });
  const [asked, setSpan] = useSearchParam('days');
  const span = SPANS.find((each) => each === asked) ?? '30';
  const days = Number(span);

  const picker = query.data?.home.firstSteps.hasPeople && (
    <SegmentedControl
      aria-label="Period"
      data={SPANS.map((value) => ({ value, label: `${value} days` }))}
      value={span}
      onChange={setSpan}
    />
  );

  return (
    <Page title="Home" actions={picker}>
      <Loaded query={query}>
        {({ home: { firstSteps, attention, live } }) => (
          <>
            {attention.length > 0 && <Attention concerns={attention} />}
            {!firstSteps.hasPeople && <FirstSettings />}
            {!(firstSteps.hasPeople && firstSteps.hasLaunched) && <FirstSteps done={firstSteps} />}
            {firstSteps.hasPeople && <Figures days={days} />}
            {firstSteps.hasLaunched && (
              <SimpleGrid cols={{ base: 1, md: 2 }} spacing="lg">
                <TopEarners days={days} />
                <Live items={live} isWell={attention.length === 0} />
              </SimpleGrid>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
