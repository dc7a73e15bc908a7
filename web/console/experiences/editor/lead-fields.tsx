import { Checkbox, MultiSelect, TextInput } from '@mantine/core';
import type { FormField, WidgetDetail } from '../../../tag/widgets/detail.ts';
import { humanize } from '../../format/words.ts';
import type { AnyForm } from '../../forms/fields.ts';

const USUAL_FIELDS = ['email', 'name', 'firstName', 'lastName', 'phone', 'jobTitle'];
const DEFAULT_FIELDS: FormField[] = [{ name: 'email' }];

/** What a widget's form asks for. */
export function LeadFields({ form }: { form: AnyForm }) {
  const { fields = DEFAULT_FIELDS, consent } = form.values.detail as WidgetDetail;
  const fieldNamed = (name: string) => fields.find((field) => field.name === name) ?? { name };
  const chosen = fields.map(({ name }) => name);
  const offered = [...new Set([...USUAL_FIELDS, ...chosen])];

  return (
    <>
      <MultiSelect
        label="Ask for"
        data={offered.map((name) => ({
          value: name,
          label: fieldNamed(name).label ?? humanize(name),
        }))}
        {...form.getInputProps('detail.fields')}
        value={chosen}
        onChange={(names) => form.setFieldValue('detail.fields', names.map(fieldNamed))}
      />
      <TextInput
        label="Consent box"
        placeholder="No box"
        description="A tick says yes to email. An unticked box says nothing."
        {...form.getInputProps('detail.consent.label')}
        onChange={({ target: { value: label } }) =>
          form.setFieldValue('detail.consent', label ? { ...consent, label } : {})
        }
      />
      {consent?.label && (
        <Checkbox
          label="The box has to be ticked"
          {...form.getInputProps('detail.consent.required', { type: 'checkbox' })}
          checked={consent.required ?? false}
        />
      )}
      {form.values.tactic !== 'SITE_GATE' && (
        <TextInput
          label="Thank-you message"
          placeholder="Thank you!"
          {...form.getInputProps('detail.thanks')}
        />
      )}
    </>
  );
}
