import { Stack, Text } from '@mantine/core';
import { graphql } from '../../api/graphql.ts';
import { request } from '../../api/request.ts';
import { formatAmount } from '../../format/money.ts';
import { formatValue } from '../../format/values.ts';
import { confirm } from '../../ui/confirm.tsx';
import { Facts } from '../../ui/facts.tsx';
import { NamedPerson, nameOf } from '../../ui/person-cell.tsx';

const AddressHolder = graphql(
  `
    query AddressHolder($id: String!) {
      profile(identity: { key: "id", value: $id }) { ...NamedPerson }
    }
  `,
  [NamedPerson],
);

/** Shows who has the address, and asks whether the two are one person. */
export async function confirmMerge(name: string, email: string, holderId: string) {
  const { profile: holder } = await request(AddressHolder, { id: holderId });
  if (!holder) return false;
  const fields = holder.fields as Record<string, unknown>;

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
      </Stack>
    ),
    action: 'Merge them',
  });
}
