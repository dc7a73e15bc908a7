import { Autocomplete, Select } from '@mantine/core';
import type { UseFormReturnType } from '@mantine/form';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { humanize, optionsOf } from '../../format/words.ts';
import { RowList } from '../../forms/row-list.tsx';
import { ValueInput } from './value-input.tsx';
import { type FieldRow, KINDS, type Kind, type PersonValues } from './values.ts';

const KnownFields = graphql(`
  query KnownFields { profileFields(first: 1000) { nodes { name type editable } } }
`);

const BLANK: FieldRow = { name: '', kind: 'TEXT', value: '' };

const isKind = (type: string): type is keyof typeof KINDS => type in KINDS;
const spelling = (name: string) => humanize(name).toLowerCase();

/** Fields that the person lacks. One that others have keeps its name and kind. */
export function AddedFields({ form }: { form: UseFormReturnType<PersonValues> }) {
  const { fields, added } = form.getValues();
  const known = useData(KnownFields).data?.profileFields.nodes ?? [];
  const offered = known.filter(
    ({ name, type, editable }) =>
      editable && isKind(type) && fields.every((row) => row.name !== name),
  );
  const findKnown = (typed: string) =>
    known.find(({ name }) => name === typed) ??
    known.find(({ name }) => spelling(name) === spelling(typed));

  function change(index: number, name: string, kind?: Kind): void {
    const row = added[index] ?? BLANK;
    const type = findKnown(name)?.type ?? '';
    const next = kind ?? (isKind(type) ? type : row.kind);
    const value = next === row.kind ? row.value : '';
    form.replaceListItem('added', index, { name, kind: next, value });
    form.clearFieldError(`added.${index}.name`);
  }

  return (
    <RowList form={form} path="added" noun="field" blank={BLANK}>
      {(row, index) => {
        const { name, kind } = added[index] ?? BLANK;
        return (
          <>
            <Autocomplete
              aria-label="Field"
              placeholder="Field"
              flex="1 1 140px"
              data={offered.map((each) => each.name)}
              {...form.getInputProps(`${row}.name`)}
              onChange={(typed) => change(index, typed)}
              // "Shoe size" must not start a twin of `shoeSize`.
              onBlur={() => change(index, findKnown(name)?.name ?? name)}
            />
            <Select
              aria-label="Kind"
              w={120}
              data={optionsOf(KINDS)}
              value={kind}
              disabled={findKnown(name) !== undefined}
              onChange={(type) => type && isKind(type) && change(index, name, type)}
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
    const alike = [...fields, ...added].filter((row) => row.name === name);
    return alike.length > 1 ? 'This field is in the form already.' : null;
  },
};
