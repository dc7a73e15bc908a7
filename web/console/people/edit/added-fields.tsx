import { Autocomplete, Select } from '@mantine/core';
import type { UseFormReturnType } from '@mantine/form';
import { CONSENT_CHANNELS } from '../../../../src/domain/activity/schema.ts';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { humanize, optionsOf } from '../../format/words.ts';
import { isSame } from '../../forms/merge.ts';
import { RowList } from '../../forms/row-list.tsx';
import { labelOf } from '../labels.ts';
import { ValueInput } from './value-input.tsx';
import { type AddedRow, KINDS, type Kind, type PersonValues, type Value } from './values.ts';

const KnownFields = graphql(`
  query KnownFields { profileFields(first: 1000) { nodes { name type editable } } }
`);

const BLANK: AddedRow = { typed: '', name: '', kind: 'TEXT', value: '' };

const isKind = (type: string): type is keyof typeof KINDS => type in KINDS;
const spelling = (name: string) => humanize(name).toLowerCase().replaceAll(' ', '');
const isCalled = (name: string, typed: string) =>
  [name, labelOf(name)].map(spelling).includes(spelling(typed));

/** Every form has these, apart from its fields. */
const BUILT_IN = ['email', ...CONSENT_CHANNELS.map((channel) => `consent.${channel}`)];

/** Fields that the person lacks. One that others have keeps its name and kind. */
export function AddedFields({ form }: { form: UseFormReturnType<PersonValues> }) {
  const { fields, added } = form.getValues();
  const known = useData(KnownFields).data?.profileFields.nodes ?? [];
  const offered = known.filter(
    ({ name, type, editable }) =>
      editable && isKind(type) && fields.every((row) => row.name !== name),
  );
  const findKnown = (typed: string) =>
    known.find(({ name }) => name === typed) ?? known.find(({ name }) => isCalled(name, typed));

  function change(index: number, typed: string, kind?: Kind): void {
    const row = added[index] ?? BLANK;
    // "Shoe size" must not start a twin of `shoeSize`.
    const { name = typed, type = '' } = findKnown(typed) ?? {};
    const next = kind ?? (isKind(type) ? type : row.kind);
    const value = next === row.kind ? row.value : '';
    // Clearing an error on a mere blur would move the row from under a click.
    if (isSame(row, { typed, name, kind: next, value })) return;
    form.replaceListItem('added', index, { typed, name, kind: next, value });
    form.clearFieldError(`added.${index}.name`);
  }

  return (
    <RowList form={form} path="added" noun="field" blank={BLANK}>
      {(row, index) => {
        const { typed, name, kind } = added[index] ?? BLANK;
        return (
          <>
            <Autocomplete
              aria-label="Field"
              placeholder="Field"
              flex="1 1 140px"
              data={[...new Set(offered.map((each) => labelOf(each.name)))]}
              {...form.getInputProps(`${row}.name`)}
              value={typed}
              onChange={(text) => change(index, text)}
              // The known fields may have arrived since it was typed.
              onBlur={() => change(index, typed)}
            />
            <Select
              aria-label="Kind"
              w={120}
              data={optionsOf(KINDS)}
              value={kind}
              disabled={findKnown(name) !== undefined}
              onChange={(type) => type && isKind(type) && change(index, typed, type)}
            />
            <ValueInput
              form={form}
              path={`${row}.value`}
              kind={kind}
              label="Value"
              hidesLabel
              flex="1 1 140px"
            />
          </>
        );
      }}
    </RowList>
  );
}

export const ADDED_CHECKS = {
  name(name: string, { fields, added }: PersonValues) {
    if (name.trim() === '') return 'Name the field.';
    if (isCalled('userId', name)) return 'A customer number cannot be added as a field.';
    const names = [...BUILT_IN, ...[...fields, ...added].map((row) => row.name)];
    const alike = names.filter((each) => isCalled(each, name));
    return alike.length > 1 ? 'This field is in the form already.' : null;
  },
  value: (value: Value) => (String(value).trim() === '' ? 'Give it a value.' : null),
};
