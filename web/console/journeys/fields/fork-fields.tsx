import { Button, CloseButton, Fieldset, Group, Stack, Text, Textarea } from '@mantine/core';
import { Plus } from 'lucide-react';
import { RuleSetsEditor } from '../../audiences/builder/rule-sets-editor.tsx';
import { usePreview } from '../../audiences/builder/use-preview.ts';
import { filterText } from '../../events/event-filter.ts';
import { FilterFields } from '../../events/filter-fields.tsx';
import { formatPeople } from '../../format/numbers.ts';
import type { AnyForm } from '../../forms/fields.ts';
import { NumberField } from '../../forms/number-field.tsx';
import { partOf } from '../../forms/part.ts';
import { useScene } from '../canvas/scene.ts';
import { armLetter } from '../canvas/step-words.ts';
import { BLANK_PATH, type Path, type Step } from '../draft/step.ts';
import { FieldSlot } from './field-slot.tsx';
import type { StepFieldsProps } from './step-props.ts';

/** A fork has at least two. */
function RemovePath({ id, index, name }: { id: string; index: number; name: string }) {
  const { draft, edits } = useScene();
  if (!edits || (draft.steps[id]?.paths.length ?? 0) <= 2) return null;
  return <CloseButton aria-label={`Remove ${name}`} onClick={() => edits.removePath(id, index)} />;
}

function AddPath({ onClick }: { onClick(): void }) {
  return (
    useScene().edits && (
      <Button
        variant="default"
        size="xs"
        w="fit-content"
        leftSection={<Plus size={14} />}
        onClick={onClick}
      >
        Add a path
      </Button>
    )
  );
}

function CaseFields({ form }: { form: AnyForm }) {
  const { person, event }: Path = form.values;
  const { trigger } = useScene().draft;
  const hasEvent = trigger.kind === 'event' || filterText(event) !== null;
  const { result, isCurrent } = usePreview(person);
  const input = form.getInputProps('person');
  const rules = typeof person === 'string' ? isCurrent && result?.rules : person;

  return (
    <>
      {rules ? (
        <FieldSlot form={form} path="person">
          <RuleSetsEditor
            value={rules}
            addLabel="Add a rule about the person"
            onChange={input.onChange}
          />
        </FieldSlot>
      ) : (
        <Textarea label="The person passes this FilterQL" autosize spellCheck={false} {...input} />
      )}
      {result && isCurrent && (
        <Text size="xs" c="dimmed">
          Today this is true of {formatPeople(result.size)}.
        </Text>
      )}
      {hasEvent && (
        <FilterFields
          form={partOf(form, 'event')}
          event={trigger.event}
          noun="condition on the trigger"
        />
      )}
    </>
  );
}

export function BranchFields({ id, form }: StepFieldsProps) {
  const cases = (form.values as Step).paths.slice(0, -1).map((_path, index) => `paths.${index}`);

  return (
    <>
      {cases.map((path, index) => (
        <Fieldset key={path} aria-label={`Path ${index + 1}`} p="sm" miw={0}>
          <Stack gap="xs">
            <Group justify="space-between">
              <Text fw={600}>Path {index + 1}</Text>
              <RemovePath id={id} index={index} name={`path ${index + 1}`} />
            </Group>
            <CaseFields form={partOf(form, path)} />
          </Stack>
        </Fieldset>
      ))}
      <AddPath onClick={() => form.insertListItem('paths', BLANK_PATH, cases.length)} />
      <Text c="dimmed">
        A run takes the first path whose rules hold at that moment, or else “Everyone else”.
      </Text>
    </>
  );
}

export function SplitFields({ id, form }: StepFieldsProps) {
  const { paths }: Step = form.values;

  function addEvenly(): void {
    const percent = Math.round(10_000 / (paths.length + 1)) / 100;
    form.setFieldValue(
      'paths',
      [...paths, BLANK_PATH].map((path) => ({ ...path, percent })),
    );
  }

  return (
    <>
      {paths
        .map((_path, index) => `path ${armLetter(index)}`)
        .map((name, index) => (
          <Group key={name} gap="xs" align="flex-end">
            <NumberField
              label={`Share of ${name}`}
              flex={1}
              unit="%"
              min={0}
              max={100}
              {...form.getInputProps(`paths.${index}.percent`)}
            />
            <RemovePath id={id} index={index} name={name} />
          </Group>
        ))}
      <AddPath onClick={addEvenly} />
    </>
  );
}
