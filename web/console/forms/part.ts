import type { AnyForm } from './fields.ts';

/** The object at a path, as a form of its own, for fields that know nothing of what holds them. */
export function partOf(form: AnyForm, path: string): AnyForm {
  const under = (field: PropertyKey) => `${path}.${String(field)}`;
  const valueIn = (values: AnyForm['values']) =>
    path.split('.').reduce((value, key) => value?.[key], values);
  const getValues = () => valueIn(form.getValues());

  return {
    ...form,
    values: valueIn(form.values),
    getValues,
    setValues: (values) => form.setFieldValue(path, { ...getValues(), ...values }),
    getInputProps: (field, options) => form.getInputProps(under(field), options),
    setFieldValue: (field: string, value: unknown) => form.setFieldValue(under(field), value),
    clearFieldError: (field) => form.clearFieldError(under(String(field))),
    insertListItem: (field, item, index) => form.insertListItem(under(field), item, index),
    replaceListItem: (field, index, item) => form.replaceListItem(under(field), index, item),
    removeListItem: (field, index) => form.removeListItem(under(field), index),
  };
}
