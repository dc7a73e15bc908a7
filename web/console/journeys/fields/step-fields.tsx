import { Checkbox, Group, Text, TextInput } from '@mantine/core';
import { CONSENT_CHANNELS } from '../../../../src/domain/activity/schema.ts';
import { formatValue } from '../../format/values.ts';
import { humanize } from '../../format/words.ts';
import { FieldGroup } from '../../forms/field-group.tsx';
import type { AnyForm } from '../../forms/fields.ts';
import { MinutesInput } from '../../forms/minutes-input.tsx';
import { partOf } from '../../forms/part.ts';
import { AddedFields } from '../../people/edit/added-fields.tsx';
import { useTopics } from '../../settings/topics/topics.ts';
import { useScene } from '../canvas/scene.ts';
import { DAY_NAMES, KINDS } from '../canvas/step-words.ts';
import { stepsBefore } from '../draft/edits.ts';
import type { Step, StepOf } from '../draft/step.ts';
import { AwaitedFields } from './awaited-fields.tsx';
import { FieldSlot } from './field-slot.tsx';
import { BranchFields, SplitFields } from './fork-fields.tsx';
import { SendFields } from './send-fields.tsx';
import type { StepFieldsProps } from './step-props.ts';

function WaitFields({ form }: StepFieldsProps) {
  return (
    <>
      <FieldGroup label="Wait for">
        <MinutesInput aria-label="Length of the wait" {...form.getInputProps('minutes')} />
      </FieldGroup>
      <TextInput
        type="time"
        label="Then until"
        description="Optional. By each person's own clock."
        {...form.getInputProps('until')}
      />
      <Checkbox.Group
        label="Only on these days"
        description="Any day, if none is ticked."
        {...form.getInputProps('weekdays')}
      >
        <Group gap="sm" my={4}>
          {DAY_NAMES.map((day, index) => (
            <Checkbox
              key={day}
              size="xs"
              value={String(index + 1)}
              label={day.slice(0, 3)}
              aria-label={day}
              styles={{ label: { paddingLeft: 5 } }}
            />
          ))}
        </Group>
      </Checkbox.Group>
    </>
  );
}

function WaitForFields({ id, form }: StepFieldsProps) {
  const earlier = stepsBefore(useScene().draft, id);
  return (
    <>
      <AwaitedFields form={partOf(form, 'match')} label="Wait until the person" among={earlier} />
      <FieldGroup
        label="For at most"
        description="An event that came earlier in the run counts too."
      >
        <MinutesInput aria-label="Longest wait" {...form.getInputProps('minutes')} />
      </FieldGroup>
    </>
  );
}

function UpdateFields({ form }: StepFieldsProps) {
  const { nested }: StepOf<'update'> = form.values;
  return (
    <>
      <FieldGroup label="Fields to set" description="An empty value clears the field.">
        <FieldSlot form={form} path="added">
          <AddedFields form={form} />
        </FieldSlot>
      </FieldGroup>
      <Checkbox.Group
        label="Opt them out of"
        description="A journey cannot opt them back in."
        {...form.getInputProps('optOuts')}
      >
        <Group gap="sm" my={4}>
          {CONSENT_CHANNELS.map((channel) => (
            <Checkbox key={channel} value={channel} label={humanize(channel)} />
          ))}
          <TopicBoxes />
        </Group>
      </Checkbox.Group>
      {Object.keys(nested).length > 0 && (
        <Text c="dimmed">It also sets {formatValue(nested)}.</Text>
      )}
    </>
  );
}

const FIELDS = {
  send: SendFields,
  wait: WaitFields,
  waitFor: WaitForFields,
  branch: BranchFields,
  split: SplitFields,
  update: UpdateFields,
  exit: () => <Text c="dimmed">A run that comes here ends, and skips all that follows.</Text>,
};

export function StepFields({ id, form: whole }: { id: string; form: AnyForm }) {
  const form = partOf(whole, `steps.${id}`);
  const { kind }: Step = form.values;
  const Fields = FIELDS[kind];

  return (
    <>
      <TextInput
        label="Name of the step"
        placeholder={KINDS[kind].label}
        {...form.getInputProps('name')}
      />
      <Fields id={id} form={form} />
    </>
  );
}

function TopicBoxes() {
  return useTopics().map(({ slug, name }) => <Checkbox key={slug} value={slug} label={name} />);
}
