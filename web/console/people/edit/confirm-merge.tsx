import { Stack, Text } from '@mantine/core';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { request } from '../../api/request.ts';
import { formatAmount } from '../../format/money.ts';
import { formatValue } from '../../format/values.ts';
import { confirm } from '../../ui/confirm.tsx';
import { Facts } from '../../ui/facts.tsx';
import { NamedPerson, nameOf } from '../../ui/person-cell.tsx';
import { labelOf } from '../labels.ts';
import { EditablePerson, type FieldRow } from './values.ts';

const AddressHolder = graphql(
  `
    query AddressHolder($id: String!) {
      profile(identity: { key: "id", value: $id }) { ...NamedPerson ...EditablePerson }
    }
  `,
  [NamedPerson, EditablePerson],
);

type Holder = NonNullable<ResultOf<typeof AddressHolder>['profile']>;

export const findHolder = async (id: string) => (await request(AddressHolder, { id })).profile;

interface Merge {
  readonly name: string;
  readonly email: string;
  /** The fields that the edit leaves alone. The holder's values may replace them. */
  readonly untouched: readonly FieldRow[];
  readonly holder: Holder;
}

/** Shows who has the address, and asks whether the two are one person. */
export function confirmMerge({ name, email, untouched, holder }: Merge) {
  const fields = holder.fields as Record<string, unknown>;
  const differences = untouched.flatMap((row) => {
    const [own, theirs] = [formatValue(row.value), formatValue(fields[row.name])];
    const differs = own && theirs && own !== theirs;
    return differs ? [[labelOf(row.name), `${own} or ${theirs}`] as const] : [];
  });

  return confirm({
    title: 'Merge two people?',
    message: (
      <Stack gap="sm">
        <Text>Another profile has {email}:</Text>
        <Facts
          facts={[
            ['Name', nameOf(holder)],
            ['Customer number', formatValue(fields.userId)],
            ['Orders', formatValue(fields.purchaseCount ?? 0)],
            ['Spent', formatAmount(Number(fields.netSpent ?? 0))],
            ['Email consent', formatValue(fields['consent.email'])],
            ['Last seen', formatValue(fields.lastSeen)],
          ]}
        />
        <Text>
          If that is also {name}, the two become one, with both histories and this address. Their
          latest word on consent counts. You can split them again under Identity.
        </Text>
        {differences.length > 0 && (
          <>
            <Text>Where they differ, the value that was given last is kept:</Text>
            <Facts facts={differences} />
          </>
        )}
      </Stack>
    ),
    action: 'Merge them',
  });
}
