import { Group } from '@mantine/core';
import type { AnyForm } from '../forms/fields.ts';
import { NumberField } from '../forms/number-field.tsx';
import { Section } from '../ui/section.tsx';

export function GuardSection({ form }: { form: AnyForm }) {
  const percent = { unit: '%', w: 170, min: 0, max: 100 };

  return (
    <Section
      title="When a broadcast pauses itself"
      description="Too many bounces or spam complaints can get all your mail blocked. At 100%, it never pauses."
    >
      <Group align="flex-start">
        <NumberField
          label="Bounces above"
          {...percent}
          {...form.getInputProps('broadcastGuard.bouncePercent')}
        />
        <NumberField
          label="Complaints above"
          {...percent}
          {...form.getInputProps('broadcastGuard.complaintPercent')}
        />
        <NumberField
          label="After at least"
          unit="mails"
          w={170}
          isWhole
          min={1}
          {...form.getInputProps('broadcastGuard.minimumMails')}
        />
      </Group>
    </Section>
  );
}
