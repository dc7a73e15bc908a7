import { Divider, Select, SimpleGrid } from '@mantine/core';
import type { UseFormReturnType } from '@mantine/form';
import { CONSENT_CHANNELS } from '../../../../src/domain/activity/schema.ts';
import { humanize } from '../../format/words.ts';
import { useTopics } from '../../settings/topics/topics.ts';
import { choicesOf, reasonFor } from '../profile/consent.tsx';
import { AddedFields } from './added-fields.tsx';
import { ValueInput } from './value-input.tsx';
import { type Editable, type PersonValues, STANDARD_LABELS } from './values.ts';

const ANSWERS = [
  { value: 'yes', label: 'Allowed' },
  { value: 'no', label: 'Not allowed' },
] as const;

interface PersonFieldsProps {
  form: UseFormReturnType<PersonValues>;
  /** Absent for someone who is being added. */
  person?: Editable;
}

/** All of a person's form but their identifiers. */
export function PersonFields({ form, person }: PersonFieldsProps) {
  const { fields, consent } = form.getValues();
  const inputs = (areStandard: boolean) =>
    fields.map(
      ({ name, kind }, index) =>
        Object.hasOwn(STANDARD_LABELS, name) === areStandard && (
          <ValueInput
            key={name}
            form={form}
            path={`fields.${index}.value`}
            kind={kind}
            label={(areStandard && STANDARD_LABELS[name]) || humanize(name)}
          />
        ),
    );
  const others = inputs(false);
  const choices = [
    ...CONSENT_CHANNELS.map((channel) => [channel, `${humanize(channel)} consent`] as const),
    ...useTopics().map(({ slug, name }) => [slug, `Topic: ${name}`] as const),
  ];

  return (
    <>
      <SimpleGrid cols={{ base: 1, xs: 2 }}>{inputs(true)}</SimpleGrid>

      <Divider label="Consent" labelPosition="left" />
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        {choices.map(([channel, label]) => {
          const before = person && choicesOf(person).find((each) => each.channel === channel);
          const hasSaid = typeof before?.stated === 'boolean';
          return (
            <Select
              key={channel}
              label={label}
              placeholder="Has not said"
              description={before && hasSaid && reasonFor(before)}
              inputWrapperOrder={['label', 'input', 'description', 'error']}
              data={ANSWERS}
              allowDeselect={!hasSaid}
              value={consent[channel] || null}
              onChange={(answer) => form.setFieldValue(`consent.${channel}`, answer ?? '')}
            />
          );
        })}
      </SimpleGrid>

      <Divider label="Other fields" labelPosition="left" />
      {others.some(Boolean) && <SimpleGrid cols={{ base: 1, xs: 2 }}>{others}</SimpleGrid>}
      <AddedFields form={form} />
    </>
  );
}
