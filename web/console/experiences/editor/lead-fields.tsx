import { Checkbox, MultiSelect, TextInput } from '@mantine/core';
import type { FormField, WidgetDetail } from '../../../tag/widgets/detail.ts';
import { humanize } from '../../format/words.ts';
import type { AnyForm } from '../../forms/fields.ts';
import { ConfirmationAlert } from '../../settings/topics/confirmation.tsx';
import { useTopics } from '../../settings/topics/topics.ts';

const USUAL_FIELDS = ['email', 'name', 'firstName', 'lastName', 'phone', 'jobTitle'];
const DEFAULT_FIELDS: FormField[] = [{ name: 'email' }];

/** What a widget's form asks for. */
export function LeadFields({ form }: { form: AnyForm }) {
  const {
    fields = DEFAULT_FIELDS,
    consent,
    smsConsent,
    topics: boxes = [],
  } = form.values.detail as WidgetDetail;
  const fieldNamed = (name: string) => fields.find((field) => field.name === name) ?? { name };
  const topics = useTopics();
  const boxFor = (slug: string) =>
    boxes.find(({ topic }) => topic === slug) ?? {
      topic: slug,
      label: topics.find((each) => each.slug === slug)?.name,
    };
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
      {(chosen.includes('phone') || chosen.includes('cell') || smsConsent?.label) && (
        <TextInput
          label="Box for texts"
          placeholder="No box"
          description="A tick says yes to SMS at the number in the form, which then needs its country code. It does not count for someone known who is not signed in, and a confirmed email sign-up drops the number."
          value={smsConsent?.label ?? ''}
          onChange={({ target: { value: label } }) =>
            form.setFieldValue('detail.smsConsent', label ? { label } : undefined)
          }
        />
      )}
      {topics.length + boxes.length > 0 && (
        <MultiSelect
          label="Boxes for topics"
          searchable
          description="A tick says yes to that topic."
          data={topics.map(({ slug, name }) => ({ value: slug, label: name }))}
          {...form.getInputProps('detail.topics')}
          value={boxes.map(({ topic }) => topic)}
          onChange={(slugs) =>
            form.setFieldValue('detail.topics', slugs.length > 0 ? slugs.map(boxFor) : undefined)
          }
        />
      )}
      {boxes.map(({ topic }, index) => (
        <TextInput
          key={topic}
          label={`Words beside the box for ${topics.find(({ slug }) => slug === topic)?.name ?? topic}`}
          {...form.getInputProps(`detail.topics.${index}.label`)}
        />
      ))}
      {(consent?.label || boxes.length > 0) && <ConfirmationAlert />}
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
