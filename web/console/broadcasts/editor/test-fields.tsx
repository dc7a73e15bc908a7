import { Checkbox, Fieldset, Group, Select, Stack } from '@mantine/core';
import { FieldGroup } from '../../forms/field-group.tsx';
import { MinutesInput } from '../../forms/minutes-input.tsx';
import { NumberField } from '../../forms/number-field.tsx';
import { Section } from '../../ui/section.tsx';
import type { BroadcastForm } from './values.ts';

const MEASURES = [
  { value: 'CLICKS', label: 'Rate of clicks' },
  { value: 'OPENS', label: 'Rate of opens' },
  { value: 'CONVERSIONS', label: 'Rate of conversions, such as orders' },
];

interface TestFieldsProps {
  form: BroadcastForm;
  isMail: boolean;
  isLocked: boolean;
}

export function TestFields({ form, isMail, isLocked }: TestFieldsProps) {
  return (
    <Section title="A/B test">
      <Fieldset variant="unstyled" disabled={isLocked} miw={0}>
        <Stack>
          <Checkbox
            label="Test on a share first, then send the winner to the rest"
            description="Without a test, the variants are dealt out evenly."
            {...form.getInputProps('test.isOn', { type: 'checkbox' })}
          />
          {form.values.test.isOn && (
            <>
              <Group align="flex-start" gap="lg">
                <NumberField
                  label="Share of the audience"
                  description="For all variants together."
                  unit="%"
                  w={180}
                  min={0}
                  max={100}
                  {...form.getInputProps('test.percent')}
                />
                <FieldGroup label="Wait" description="From when the share has gone out.">
                  <MinutesInput
                    aria-label="Length of the wait"
                    {...form.getInputProps('test.minutes')}
                  />
                </FieldGroup>
              </Group>
              <Select
                label="Winner by"
                description="A tie goes to the first variant."
                allowDeselect={false}
                data={MEASURES.filter(({ value }) => isMail || value !== 'OPENS')}
                {...form.getInputProps('test.by')}
              />
            </>
          )}
        </Stack>
      </Fieldset>
    </Section>
  );
}
