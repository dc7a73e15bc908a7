import { Anchor, Button, Text } from '@mantine/core';
import { Link } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { countOf, formatPeople } from '../format/numbers.ts';
import { DataTable } from '../ui/data-table.tsx';
import { Section } from '../ui/section.tsx';
import { Time } from '../ui/time.tsx';

const SHOWN = 10;

const PassedOverQuery = graphql(`
  query PassedOver {
    passedOver {
      peopleWithoutAddress
      recent { at source eventType profileId fields newFieldCount identifiers grants order }
    }
  }
`);

type Attempt = ResultOf<typeof PassedOverQuery>['passedOver']['recent'][number];

function whatItTried({ fields, newFieldCount, identifiers, grants, order }: Attempt): string {
  const changed = newFieldCount > 0 ? [...fields, countOf(newFieldCount, 'new field')] : fields;
  return [
    changed.length > 0 && `Change ${changed.join(', ')}`,
    identifiers.length > 0 && `Add ${identifiers.join(', ')}`,
    grants.length > 0 && `Agree to ${grants.join(', ')}`,
    order && 'Change an order',
  ]
    .filter(Boolean)
    .join('. ');
}

/** Shows only when something was. */
export function PassedOver() {
  const { recent = [], peopleWithoutAddress = 0 } =
    useData(PassedOverQuery, {}, { live: true }).data?.passedOver ?? {};
  if (recent.length === 0 && peopleWithoutAddress === 0) return null;

  return (
    <Section
      title="Passed over for want of proof"
      description="These events came from browsers that did not prove who they were. Their visits, carts and new orders count, but these changes were not made."
      actions={
        <Button component={Link} to="/settings/identity" variant="default">
          How to give proof
        </Button>
      }
      flush
    >
      {peopleWithoutAddress > 0 && (
        <Text px="lg" pb={recent.length > 0 ? 0 : 'lg'} fw={500}>
          {formatPeople(peopleWithoutAddress)} cannot be mailed, because only an unproven browser
          gave their address.
        </Text>
      )}
      {recent.length > 0 && (
        <DataTable
          label="Events that were passed over"
          rows={recent.slice(0, SHOWN)}
          rowKey={(_attempt, index) => index}
          columns={[
            { title: 'What it tried', cell: whatItTried },
            {
              title: 'Person',
              cell: ({ profileId }) => (
                <Anchor component={Link} to={`/people/${profileId}`}>
                  Open their profile
                </Anchor>
              ),
            },
            { title: 'Event', cell: ({ eventType }) => eventType },
            { title: 'Source', cell: ({ source }) => source },
            { title: 'Arrived', cell: ({ at }) => <Time value={at} /> },
          ]}
        />
      )}
    </Section>
  );
}
