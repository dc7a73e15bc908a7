import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatDateTime } from '../../format/dates.ts';
import { formatAmount } from '../../format/money.ts';
import { humanize } from '../../format/words.ts';
import { Facts } from '../../ui/facts.tsx';
import { Loaded } from '../../ui/states.tsx';
import { ExperienceLinks } from './experience-links.tsx';
import { Reasons } from './reasons.tsx';

const PastDecision = graphql(`
  query PastDecision($id: ID!) {
    decision(id: $id) {
      at url reasons convertedAt revenue
      experience { id name journey { id } }
      outcomes { outcome }
    }
  }
`);

export function DecisionWhy({ id }: { id: string }) {
  return (
    <Loaded query={useData(PastDecision, { id })}>
      {({ decision }) => {
        if (!decision) return 'Nothing more is known of this decision.';
        const { experience, at, url, reasons, outcomes, convertedAt, revenue } = decision;
        const links = <ExperienceLinks experience={experience} asOf={at} />;
        const why = <Reasons reasons={reasons} />;

        return (
          <Facts
            facts={[
              ['Experience', links],
              ['Why', why],
              ['Page', url],
              ['Response', outcomes.map(({ outcome }) => humanize(outcome)).join(', ')],
              ['Converted', convertedAt && formatDateTime(convertedAt)],
              ['Revenue', revenue > 0 && formatAmount(revenue)],
            ]}
          />
        );
      }}
    </Loaded>
  );
}
