import { Checkbox, SimpleGrid, Stack, Table, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { Search } from 'lucide-react';
import { useState } from 'react';
import { useData } from '../../../api/data.ts';
import { graphql } from '../../../api/graphql.ts';
import { holdsSkus } from '../../../format/field-names.ts';
import { formatNumber } from '../../../format/numbers.ts';
import { useCan } from '../../../session/roles.tsx';
import { Loaded } from '../../../ui/states.tsx';
import { isShare } from '../../rules/definition.ts';
import { useProductNames } from '../../rules/product-names.ts';
import { literalWords } from '../../rules/words.ts';
import { Bubbles, type Choice } from './bubbles.tsx';
import type { DraftProps } from './draft.ts';
import { type Literal, pickedIn, withPick } from './draft.ts';
import { Histogram } from './histogram.tsx';
import classes from './rule.module.css';

export const TopValues = graphql(`
  query TopValues($name: String!, $key: String, $search: String, $ofKeys: Boolean! = false) {
    profileField(name: $name) {
      topValues(key: $key, search: $search, first: 30) @skip(if: $ofKeys) { value count }
      keys(search: $search, first: 30) @include(if: $ofKeys) { value count }
    }
  }
`);

/** What people have in the field, to look at and to pick from. */
export function Distribution(props: DraftProps) {
  const { field, type, form } = props;
  const { scope, key: typedKey } = form.values;
  const [key] = useDebouncedValue(scope === 'key' ? typedKey.trim() : null, 200);
  if (type === 'GEO') return null;

  return (
    <>
      {(type === 'NUMBER' || type === 'DATE') && <Histogram field={field} mapKey={key} />}
      {type !== 'DATE' && !isShare(form.values.operator) && (
        <CommonValues {...props} mapKey={key} />
      )}
    </>
  );
}

function CommonValues({ field, type, form, mapKey }: DraftProps & { mapKey: string | null }) {
  const seesAll = useCan('seePeople');
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed, 200);
  const variables = { name: field, key: mapKey, search, ofKeys: type === 'MAP' };
  const query = useData(TopValues, variables, { keepPrevious: true });
  const picked = pickedIn(form.values).map(String);
  const { topValues, keys } = query.data?.profileField ?? {};
  const counts = topValues ?? keys ?? [];
  const isOfProducts = form.values.scope === 'whole' && holdsSkus(field);
  const nameOf = useProductNames(isOfProducts ? counts.map(({ value }) => value) : []);

  function pick(value: Literal): void {
    form.setValues(withPick(form.getValues(), type, value));
    form.clearErrors();
  }

  return (
    <Loaded query={query}>
      {() => {
        const choices = counts.map(({ value, count }) => ({
          value: value as Literal,
          label: isOfProducts ? nameOf(value) : literalWords(field, value),
          count,
          isPicked: picked.includes(String(value)),
        }));
        if (choices.length === 0 && !typed && !search) {
          return (
            <Text c="dimmed">
              {seesAll
                ? 'Nobody has a value here yet.'
                : 'You are shown only values that ten or more people share, and there is none.'}
            </Text>
          );
        }

        return (
          <SimpleGrid cols={{ base: 1, sm: 2 }}>
            <Bubbles choices={choices} onPick={pick} />
            <Stack gap="xs">
              <TextInput
                type="search"
                size="xs"
                aria-label="Search the values"
                placeholder={isOfProducts ? 'Search these by SKU' : 'Search the values'}
                leftSection={<Search size={14} />}
                value={typed}
                onChange={({ target }) => setTyped(target.value)}
                onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
              />
              <ValueTable choices={choices} onPick={pick} />
            </Stack>
          </SimpleGrid>
        );
      }}
    </Loaded>
  );
}

function ValueTable({ choices, onPick }: { choices: Choice[]; onPick(value: Literal): void }) {
  if (choices.length === 0) return <Text c="dimmed">No value matches.</Text>;

  return (
    <div className={classes.values}>
      <Table aria-label="Commonest values" verticalSpacing={6} horizontalSpacing="sm" stickyHeader>
        <Table.Thead>
          <Table.Tr>
            <Table.Th>Value</Table.Th>
            <Table.Th ta="right">People</Table.Th>
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {choices.map(({ value, label, count, isPicked }) => (
            <Table.Tr key={JSON.stringify(value)}>
              <Table.Td>
                <Checkbox label={label} checked={isPicked} onChange={() => onPick(value)} />
              </Table.Td>
              <Table.Td ta="right">{formatNumber(count)}</Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </div>
  );
}
