import { Group, Select, Text } from '@mantine/core';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { CapFields } from '../../forms/cap-fields.tsx';
import { FieldGroup } from '../../forms/field-group.tsx';
import { MinutesInput } from '../../forms/minutes-input.tsx';
import { TopicSelect } from '../../settings/topics/topic-select.tsx';
import { Section } from '../../ui/section.tsx';
import type { Experience } from '../experience.ts';
import { useStages } from '../stage-select.tsx';
import type { ExperienceForm } from './values.ts';

interface TargetingProps {
  form: ExperienceForm;
  experience?: Experience;
}

export function TargetingFields({ form, experience }: TargetingProps) {
  const { stage, mode } = form.values;
  const withoutAudience = mode === 'show' ? 'Every visitor' : 'Choose one before publishing';

  return (
    <Section title="Who gets it">
      <AudienceSelect
        label={stage ? 'Only for' : 'Audience'}
        placeholder={stage ? 'Anyone in the stage' : withoutAudience}
        clearable
        current={experience?.audience}
        {...form.getInputProps('audience')}
      />
      {(mode !== 'show' || form.values.topic) && <TopicSelect {...form.getInputProps('topic')} />}
      {mode === 'send' && <WaitFields form={form} experience={experience} />}
      {mode !== 'sync' && (
        <FieldGroup
          label="Frequency cap"
          description={
            mode === 'send'
              ? 'Without a cap, a person gets it once.'
              : 'For one person, across their devices.'
          }
        >
          <CapFields form={form} path="cap" />
        </FieldGroup>
      )}
    </Section>
  );
}

function WaitFields({ form, experience }: TargetingProps) {
  const campaign = useStages().find(({ id }) => id === form.values.stage)?.campaign;
  const siblings = campaign?.stages.flatMap(({ experiences }) => experiences) ?? [];
  const earlier = new Map(
    [...siblings, ...(experience?.after ? [experience.after] : [])]
      .filter(({ id }) => id !== experience?.id)
      .map(({ id, name }) => [id, { value: id, label: `getting “${name}”` }]),
  );

  return (
    <FieldGroup
      label="Wait"
      description="Someone who stops qualifying during the wait does not get it."
    >
      <Group gap="xs" align="flex-start">
        <MinutesInput aria-label="Length of the wait" {...form.getInputProps('waitMinutes')} />
        <Text lh="36px">after</Text>
        <Select
          aria-label="Wait after"
          placeholder="qualifying"
          flex="1 1 160px"
          clearable
          data={[...earlier.values()]}
          {...form.getInputProps('after')}
        />
      </Group>
    </FieldGroup>
  );
}
