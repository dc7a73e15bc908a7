import { Button } from '@mantine/core';
import { GitMerge } from 'lucide-react';
import { mutate, useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatDate } from '../../format/dates.ts';
import { Can } from '../../session/roles.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';
import { activityTitle } from '../activity.ts';
import { labelOf } from '../labels.ts';
import { useIdentity } from './person.ts';

const PersonIdentity = graphql(`
  query PersonIdentity($identity: IdentityInput!) {
    profile(identity: $identity) {
      identifiers { key value firstSeenAt lastSeenAt untrusted retiredAt }
      joins { at eventType source merged byHand identifiers { key value } }
    }
  }
`);

const SplitProfile = graphql(`
  mutation SplitProfile($identity: IdentityInput!) {
    splitProfile(identity: $identity) { id }
  }
`);

type Profile = NonNullable<ResultOf<typeof PersonIdentity>['profile']>;

export default function Identity() {
  return (
    <Loaded query={useData(PersonIdentity, { identity: useIdentity() })}>
      {({ profile }) =>
        profile && (
          <>
            {/* A hashed address always goes with its address. */}
            <Identifiers identifiers={withoutTwinHashes(profile.identifiers)} />
            <Joins joins={profile.joins} />
          </>
        )
      }
    </Loaded>
  );
}

function withoutTwinHashes(identifiers: Profile['identifiers']) {
  const hasAddress = identifiers.some(({ key }) => key === 'email');
  return identifiers.filter(({ key }) => key !== 'emailHash' || !hasAddress);
}

function split({ key, value }: { key: string; value: string }) {
  const question = {
    title: `Split off ${value}?`,
    message:
      'It leaves this profile. Events that were known by it alone go with it, into a profile of their own. Baton will not join the two again.',
    action: 'Split off',
  };
  return confirmThen(
    question,
    () => mutate(SplitProfile, { identity: { key, value } }),
    'Split off.',
  );
}

function splitAgain({ key, value }: { key: string; value: string }) {
  const question = {
    title: 'Split them again?',
    message: `${value} goes back to a profile of its own, with all that it brought. This person gets their earlier address back. An opt-out stays with both.`,
    action: 'Split again',
  };
  return confirmThen(question, () => mutate(SplitProfile, { identity: { key, value } }), 'Split.');
}

function noteOn({ retiredAt, untrusted }: Profile['identifiers'][number]) {
  if (retiredAt) return `Replaced on ${formatDate(retiredAt)}. It gets no mail.`;
  return untrusted && 'Seen only from a browser';
}

function Identifiers({ identifiers }: Pick<Profile, 'identifiers'>) {
  return (
    <Section title="Known as" description="Split off one that belongs to someone else." flush>
      <DataTable
        label="Identifiers"
        rows={identifiers}
        rowKey={({ key, value }) => `${key} ${value}`}
        columns={[
          { title: 'Kind', cell: ({ key }) => labelOf(key) },
          {
            title: 'Value',
            cell: (each) => <NameCell name={each.value} detail={noteOn(each)} />,
          },
          { title: 'First seen', cell: ({ firstSeenAt }) => <Time value={firstSeenAt} /> },
          { title: 'Last seen', cell: ({ lastSeenAt }) => <Time value={lastSeenAt} /> },
          {
            title: 'Split',
            kind: 'actions',
            cell: (each) =>
              identifiers.length > 1 && (
                <Can>
                  <Button
                    variant="default"
                    size="xs"
                    aria-label={`Split off ${each.value}`}
                    onClick={() => split(each)}
                  >
                    Split off
                  </Button>
                </Can>
              ),
          },
        ]}
      />
    </Section>
  );
}

function Joins({ joins }: Pick<Profile, 'joins'>) {
  return (
    <Section
      title="Why these are one person"
      description="The events that showed them together."
      flush
    >
      <DataTable
        label="Joins"
        rows={joins}
        rowKey={(_join, index) => index}
        empty={<Empty icon={GitMerge} title="Nothing has been joined" />}
        columns={[
          {
            title: 'Seen together',
            cell: ({ identifiers, merged }) => (
              <NameCell
                name={identifiers.map(({ value }) => value).join(' and ')}
                detail={merged && 'This merged two profiles.'}
              />
            ),
          },
          {
            title: 'Event',
            cell: ({ eventType, byHand }) =>
              byHand ? 'Edited by hand' : activityTitle({ type: eventType, name: eventType }),
          },
          { title: 'Source', cell: ({ source, byHand }) => !byHand && source },
          { title: 'When', cell: ({ at }) => <Time value={at} /> },
          {
            title: 'Split',
            kind: 'actions',
            cell: ({ merged, byHand, identifiers: [, address] }) =>
              merged &&
              byHand &&
              address && (
                <Can>
                  <Button variant="default" size="xs" onClick={() => splitAgain(address)}>
                    Split again
                  </Button>
                </Can>
              ),
          },
        ]}
      />
    </Section>
  );
}
