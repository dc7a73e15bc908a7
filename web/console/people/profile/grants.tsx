import { Text } from '@mantine/core';
import { useData } from '../../api/data.ts';
import { graphql, type Schema } from '../../api/graphql.ts';
import { formatDateTime } from '../../format/dates.ts';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { Section } from '../../ui/section.tsx';
import { type Choices, choicesOf } from './consent.tsx';
import { useIdentity } from './person.ts';

const Grants = graphql(`
  query Grants($identity: IdentityInput!) {
    profile(identity: $identity) { grants { key at method source form wording askedAt } }
  }
`);

const METHODS: Readonly<Record<Schema<'GrantMethod'>, string>> = {
  CONFIRMATION: 'Confirmed by mail',
  PREFERENCE_PAGE: "By a mail's link",
  SIGNED_IN: 'While signed in',
  FORM: 'On the website, unconfirmed',
  IMPORT: 'In an import',
  EDIT: 'Set by an editor',
  API: 'Sent by a server',
};

/** Shows only when they have said yes to something. */
export function ProofOfConsent({ of: person }: { of: Choices }) {
  const grants = useData(Grants, { identity: useIdentity() }).data?.profile?.grants ?? [];
  const nameOf = (key: string) =>
    choicesOf(person).find(({ channel }) => channel === key)?.name ?? key;
  if (grants.length === 0) return null;

  return (
    <Section
      title="Proof of consent"
      description="Each yes, also those that were taken back later."
      flush
    >
      <DataTable
        label="Proof of consent"
        rows={grants}
        rowKey={(_grant, index) => index}
        columns={[
          {
            title: 'Yes to',
            cell: ({ key, wording }) => (
              <NameCell name={nameOf(key)} detail={wording && `“${wording}”`} />
            ),
          },
          {
            title: 'How',
            cell: ({ method, form, source, askedAt }) => (
              <>
                {METHODS[method]}
                <Text size="xs" c="dimmed">
                  {form ? `Form: ${form}` : !askedAt && `Source: ${source}`}
                  {askedAt && ` (asked ${formatDateTime(askedAt)})`}
                </Text>
              </>
            ),
          },
          { title: 'When', cell: ({ at }) => (at ? formatDateTime(at) : 'No date given') },
        ]}
      />
    </Section>
  );
}
