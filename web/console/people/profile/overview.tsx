import { Anchor, Grid, SimpleGrid, Stack } from '@mantine/core';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatRelative } from '../../format/dates.ts';
import { formatAmount, formatAmounts } from '../../format/money.ts';
import { formatValue, isRecord } from '../../format/values.ts';
import { MomentInput } from '../../forms/moment-input.tsx';
import { useSearchParam } from '../../ui/search-param.ts';
import { Section } from '../../ui/section.tsx';
import { Stat } from '../../ui/stat.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { UnsubscribeButton } from '../edit/edit-buttons.tsx';
import { ChannelConsent, Consent, PersonPhone, TopicConsent } from './consent.tsx';
import { Fields } from './fields.tsx';
import { ProofOfConsent } from './grants.tsx';
import { useIdentity } from './person.ts';

const PersonOverview = graphql(
  `
    query PersonOverview($identity: IdentityInput!, $asOf: DateTime) {
      profile(identity: $identity, asOf: $asOf) {
        fields
        audiences { id name }
        consent { ...ChannelConsent }
        topics { ...TopicConsent }
        phone { ...PersonPhone }
      }
    }
  `,
  [ChannelConsent, PersonPhone, TopicConsent],
);

type Profile = NonNullable<ResultOf<typeof PersonOverview>['profile']>;

export default function Overview() {
  const [asOf, setAsOf] = useSearchParam('asOf');
  const variables = { identity: useIdentity(), asOf };
  const query = useData(PersonOverview, variables, { live: !asOf, keepPrevious: true });

  return (
    <>
      <Loaded query={query}>
        {({ profile }) =>
          profile ? (
            <Details profile={profile} isPast={Boolean(asOf)} />
          ) : (
            <Empty title="They were not known yet" />
          )
        }
      </Loaded>
      <MomentInput
        label="View as of"
        description="See this profile as it was."
        w={260}
        value={asOf}
        onChange={setAsOf}
      />
    </>
  );
}

function Details({ profile, isPast }: { profile: Profile; isPast: boolean }) {
  const identity = useIdentity();
  const fields = profile.fields as Record<string, unknown>;
  const { lastSeen, eventCount = 0, purchaseCount = 0, netSpent = 0 } = fields;
  const { totalRefunded, spentLeftOut } = fields;
  const notSpent = [
    totalRefunded && `After ${formatAmount(Number(totalRefunded))} of refunds.`,
    isRecord(spentLeftOut) && `Without ${formatAmounts(spentLeftOut)}, for want of a rate.`,
  ].filter(Boolean);
  const getsMail = profile.consent.some(
    ({ channel, allowed, stated, pauseEndsAt }) =>
      channel === 'email' && (allowed || (pauseEndsAt && stated !== false)),
  );
  const mayUnsubscribe = getsMail && 'email' in fields && !isPast;

  return (
    <>
      <SimpleGrid cols={{ base: 2, md: 4 }}>
        <Stat
          label="Last seen"
          value={typeof lastSeen === 'string' ? formatRelative(lastSeen) : 'Never'}
        />
        <Stat label="Events" value={formatValue(eventCount)} />
        <Stat label="Orders" value={formatValue(purchaseCount)} />
        <Stat
          label="Spent"
          value={formatAmount(Number(netSpent))}
          hint={notSpent.join(' ') || undefined}
        />
      </SimpleGrid>
      <Grid>
        <Grid.Col span={{ base: 12, md: 8 }}>
          <Stack>
            <Fields fields={fields} />
            {!isPast && <ProofOfConsent of={profile} />}
          </Stack>
        </Grid.Col>
        <Grid.Col span={{ base: 12, md: 4 }}>
          <Stack>
            <Section title="Audiences">
              <Stack gap={6}>
                {profile.audiences.map(({ id, name }) => (
                  <Anchor key={id} component={Link} to={`/audiences/${id}`}>
                    {name}
                  </Anchor>
                ))}
              </Stack>
            </Section>
            <Consent
              of={profile}
              actions={mayUnsubscribe && <UnsubscribeButton identity={identity} />}
            />
          </Stack>
        </Grid.Col>
      </Grid>
    </>
  );
}
