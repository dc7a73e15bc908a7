import { Checkbox, Select, Stack } from '@mantine/core';
import { holdsSkus } from '../../../format/field-names.ts';
import { ListField } from '../../../forms/list-field.tsx';
import { NumberField } from '../../../forms/number-field.tsx';
import { TrimmedText } from '../../../forms/trimmed-text.tsx';
import { meaningsOf } from '../../../forms/typed-number.ts';
import { relativeDateIn } from '../../rules/relative-date.ts';
import { AnniversaryFields } from './anniversary-fields.tsx';
import { CircleFields } from './circle-fields.tsx';
import { DateField } from './date-field.tsx';
import { comparesDates, comparesText, type DraftProps } from './draft.ts';
import { OtherDateFields } from './other-date-fields.tsx';
import { ProductField, ProductsField } from './product-field.tsx';
import { PercentField } from './share-fields.tsx';

const GROW = '1 1 200px';

const YES_OR_NO = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
];

/** The inputs for the value that the chosen operator takes. */
export function ValueFields({ field, type, form }: DraftProps) {
  const { operator, one, list, from, scope } = form.values;
  const isOfProducts = scope === 'whole' && holdsSkus(field);

  switch (operator) {
    case 'EXISTS':
      return null;
    case 'WITHIN':
      return <CircleFields field={field} form={form} />;
    case 'ANNIVERSARY':
      return <AnniversaryFields form={form} />;
    case 'TOP_PERCENT':
    case 'BOTTOM_PERCENT':
      return <PercentField type={type} form={form} />;
    case 'AFTER':
    case 'BEFORE':
      if (comparesDates(form.values)) return <OtherDateFields field={field} form={form} />;
      return <DateField label="Date" {...form.getInputProps('one')} />;
    case 'BETWEEN':
      return type === 'DATE' || relativeDateIn(from) ? (
        <Stack flex={GROW}>
          <DateField label="From" {...form.getInputProps('from')} />
          <DateField label="To" {...form.getInputProps('to')} />
        </Stack>
      ) : (
        <>
          <NumberField label="From" flex={GROW} {...form.getInputProps('from')} />
          <NumberField
            label="To"
            description="Both ends count."
            flex={GROW}
            {...form.getInputProps('to')}
          />
        </>
      );
    case 'ONE_OF': {
      // A value that was picked keeps its type.
      const listed = new Map(list.map((item) => [String(item), item]));
      const read = (text: string) => (type === 'NUMBER' ? numberOrText(text) : text);
      const change = (texts: string[]) =>
        form.setFieldValue('list', [
          ...new Set(texts.map((text) => listed.get(text) ?? read(text))),
        ]);
      if (isOfProducts) {
        return (
          <ProductsField
            label="Products"
            flex={GROW}
            error={form.errors.list}
            value={[...listed.keys()]}
            onChange={change}
          />
        );
      }
      return (
        <ListField
          label="Values"
          description="Put commas between them, or paste one to a line."
          flex={GROW}
          of={type === 'NUMBER' ? 'numbers' : 'texts'}
          {...form.getInputProps('list')}
          value={[...listed.keys()]}
          onChange={change}
        />
      );
    }
  }

  if (isOfProducts && operator === 'EQUALS') {
    return (
      <ProductField
        label="Product"
        flex={GROW}
        error={form.errors.one}
        value={String(one)}
        onChange={(sku) => form.setFieldValue('one', sku)}
      />
    );
  }

  const input = {
    label: 'Value',
    flex: GROW,
    'data-autofocus': true,
    ...form.getInputProps('one'),
  };
  if (type === 'NUMBER') return <NumberField {...input} />;
  if (type === 'BOOLEAN') {
    return (
      <Select
        {...input}
        data-autofocus={undefined}
        data={YES_OR_NO}
        allowDeselect={false}
        value={String(one)}
        onChange={(text) => form.setFieldValue('one', text === 'true')}
      />
    );
  }
  const hint =
    operator === 'LIKE' ? 'The whole text has to fit. * stands for anything.' : undefined;
  return <TrimmedText {...input} value={String(one)} description={hint} />;
}

/** The other ways in which the chosen operator can compare. */
export function ValueOptions({ type, form }: Omit<DraftProps, 'field'>) {
  const { operator, scope, otherField } = form.values;
  if (comparesText(type, operator)) {
    return (
      <Checkbox
        label="Ignore capitals, so that “oslo” is “Oslo”"
        {...form.getInputProps('ignoreCase', { type: 'checkbox' })}
      />
    );
  }
  if (scope === 'any' || (operator !== 'AFTER' && operator !== 'BEFORE')) return null;

  return (
    <Checkbox
      label="Compare with another of the person’s dates"
      checked={otherField !== null}
      onChange={({ target }) => form.setFieldValue('otherField', target.checked ? '' : null)}
    />
  );
}

/** What stays text is questioned when the rule is added. */
function numberOrText(text: string): number | string {
  const [meaning = text, other] = meaningsOf(text, {}, navigator.language);
  return other === undefined ? meaning : text;
}
