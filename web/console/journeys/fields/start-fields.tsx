import { Checkbox, Divider, Stack } from '@mantine/core';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { FieldGroup } from '../../forms/field-group.tsx';
import type { AnyForm } from '../../forms/fields.ts';
import { MinutesInput } from '../../forms/minutes-input.tsx';
import { NumberField } from '../../forms/number-field.tsx';
import { partOf } from '../../forms/part.ts';
import { RowList } from '../../forms/row-list.tsx';
import { type Draft, keyOf, placedSteps } from '../draft/draft.ts';
import { awaitedValues } from '../draft/trigger.ts';
import { keyNoun } from '../words.ts';
import { AwaitedFields } from './awaited-fields.tsx';
import { TriggerFields } from './trigger-fields.tsx';

/** All of a journey that is not a step. */
export function StartFields({ form }: { form: AnyForm }) {
  const draft: Draft = form.values;
  const key = keyOf(draft);
  const mayReturn = draft.reentry === 'AFTER_EXIT';

  return (
    <>
      <TriggerFields form={form} />
      <AudienceSelect
        label="Only for people in"
        placeholder="Anyone"
        clearable
        clearButtonProps={{ 'aria-label': 'Let anyone in' }}
        {...form.getInputProps('audience')}
      />
      <Checkbox
        label={`Let the same ${key ? keyNoun(key) : draft.trigger.kind === 'product' ? 'product' : 'person'} start again once its run has ended`}
        checked={mayReturn}
        onChange={() => form.setFieldValue('reentry', mayReturn ? 'NEVER' : 'AFTER_EXIT')}
      />
      {mayReturn && (
        <FieldGroup label="But no sooner than">
          <MinutesInput
            aria-label="Time between runs"
            {...form.getInputProps('reentryGapMinutes')}
          />
        </FieldGroup>
      )}
      <Divider />
      <RowList
        form={form}
        path="exitOn"
        label="Leave early"
        description="Each of these ends a run at once, with any message that is waiting."
        noun="reason to leave"
        blank={awaitedValues()}
      >
        {(row) => (
          <Stack flex="1 1 200px" gap="xs" mb="xs">
            <AwaitedFields
              form={partOf(form, row)}
              label="When the person"
              among={placedSteps(draft)}
            />
          </Stack>
        )}
      </RowList>
      <Divider />
      <AudienceSelect
        label="Goal"
        placeholder="None"
        description="Entering this audience ends a run, and is a conversion. Its members start none."
        clearable
        clearButtonProps={{ 'aria-label': 'Remove the goal' }}
        {...form.getInputProps('goal')}
      />
      <NumberField
        label="Hold out"
        description="They get no marketing from it, which shows how many reach the goal anyway."
        unit="%"
        min={0}
        max={100}
        {...form.getInputProps('holdoutPercent')}
      />
    </>
  );
}
