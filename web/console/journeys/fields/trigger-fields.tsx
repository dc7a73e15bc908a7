import { Checkbox, Group, SegmentedControl, Select, TextInput } from '@mantine/core';
import { useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { EventMatchFields } from '../../events/event-match-editor.tsx';
import { fieldLabel } from '../../format/field-names.ts';
import { optionsOf } from '../../format/words.ts';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { FieldGroup } from '../../forms/field-group.tsx';
import type { AnyForm } from '../../forms/fields.ts';
import { NumberField } from '../../forms/number-field.tsx';
import { partOf } from '../../forms/part.ts';
import { AttributeSelect } from '../../settings/computed/attribute-select.tsx';
import { KEY_NOUNS, type Trigger, usualKey } from '../draft/trigger.ts';
import { INTERESTS } from '../words.ts';

const DateFields = graphql(`
  query DateFields { profileFields(first: 1000) { nodes { name type } } }
`);

const KINDS = optionsOf({
  event: 'An event',
  audience: 'An audience',
  date: 'A date',
  product: 'A product',
});
const CHANGES = optionsOf({ BACK_IN_STOCK: 'Is back in stock', PRICE_DROP: 'Drops in price' });
const WHEN = optionsOf({ on: 'On the day', before: 'Before it', after: 'After it' });

const PERSON = 'person';
const OTHER = 'other';
const KEYS = [
  { value: PERSON, label: 'Once per person' },
  ...Object.entries(KEY_NOUNS).map(([value, noun]) => ({ value, label: `For each ${noun}` })),
  { value: OTHER, label: 'For each value of another detail' },
];

/** The form has a `trigger` and a `key`. */
export function TriggerFields({ form }: { form: AnyForm }) {
  const trigger = partOf(form, 'trigger');
  const { kind }: Trigger = trigger.values;

  return (
    <>
      <FieldGroup label="Starts with">
        <SegmentedControl
          fullWidth
          data={KINDS}
          value={kind}
          onChange={(next) => trigger.setFieldValue('kind', next)}
        />
      </FieldGroup>
      {kind === 'event' && <EventTrigger form={form} />}
      {kind === 'audience' && (
        <>
          <AudienceSelect
            label="When someone enters"
            placeholder="Choose an audience"
            {...trigger.getInputProps('audience')}
          />
          <Checkbox
            label="Also start for those who are in it when you publish"
            {...trigger.getInputProps('includeCurrent', { type: 'checkbox' })}
          />
        </>
      )}
      {kind === 'date' && <DateTrigger form={trigger} />}
      {kind === 'product' && <ProductTrigger form={trigger} />}
    </>
  );
}

function EventTrigger({ form }: { form: AnyForm }) {
  const { trigger, key } = form.values as { trigger: Trigger; key: string | null };
  const [wantsOther, setWantsOther] = useState(false);
  const isOther = wantsOther || (key !== null && !(key in KEY_NOUNS));

  function chooseEvent(event: string): void {
    form.setFieldValue('trigger.event', event);
    if (key === usualKey(trigger.event)) form.setFieldValue('key', usualKey(event));
  }

  function chooseKey(choice: string | null): void {
    setWantsOther(choice === OTHER);
    form.setFieldValue('key', choice === PERSON || choice === OTHER ? null : choice);
  }

  return (
    <>
      <EventMatchFields form={partOf(form, 'trigger')} label="When someone" onEvent={chooseEvent} />
      <Select
        label="Run it"
        description={
          key === null
            ? 'A person is in it once at a time.'
            : 'Each gets a run of its own, side by side, with its own details in the messages.'
        }
        allowDeselect={false}
        data={KEYS}
        value={isOther ? OTHER : (key ?? PERSON)}
        onChange={chooseKey}
      />
      {isOther && (
        <AttributeSelect
          label="Which detail"
          placeholder="Choose one, or type its path"
          {...form.getInputProps('key')}
          onChange={(path) => form.setFieldValue('key', path || null)}
        />
      )}
    </>
  );
}

function DateTrigger({ form }: { form: AnyForm }) {
  const { field, when }: Trigger = form.values;
  const known = useData(DateFields).data?.profileFields.nodes ?? [];
  const dates = known.filter(({ type }) => type === 'DATE').map(({ name }) => name);
  const names = new Set(['birthDate', ...dates, ...(field ? [field] : [])]);

  return (
    <>
      <Select
        label="Date"
        placeholder="Choose one of the person's dates"
        description="If the date changes, the run follows the new one."
        searchable
        allowDeselect={false}
        data={[...names].map((value) => ({ value, label: fieldLabel(value) }))}
        {...form.getInputProps('field')}
        onChange={(name) => {
          form.setFieldValue('field', name);
          if (name === 'birthDate') form.setFieldValue('yearly', true);
        }}
      />
      <Group grow align="flex-start" gap="xs">
        <Select label="When" allowDeselect={false} data={WHEN} {...form.getInputProps('when')} />
        {when !== 'on' && (
          <NumberField label="Days" min={1} isWhole {...form.getInputProps('days')} />
        )}
        <TextInput type="time" label="At their time" {...form.getInputProps('at')} />
      </Group>
      <Checkbox label="Every year" {...form.getInputProps('yearly', { type: 'checkbox' })} />
    </>
  );
}

function ProductTrigger({ form }: { form: AnyForm }) {
  const { change }: Trigger = form.values;

  return (
    <>
      <Select
        label="When a product"
        description="It goes by the stock and the prices under Data › Products."
        allowDeselect={false}
        data={CHANGES}
        {...form.getInputProps('change')}
      />
      {change === 'PRICE_DROP' && (
        <NumberField
          label="By at least"
          description="Below its lowest price of the last 7 days."
          unit="%"
          min={0}
          max={99}
          {...form.getInputProps('minDropPercent')}
        />
      )}
      <Select
        label="For those who"
        description="And have not bought it since."
        allowDeselect={false}
        data={optionsOf(INTERESTS)}
        {...form.getInputProps('interest')}
      />
      <NumberField
        label="Within the last"
        unit="days"
        min={1}
        max={365}
        isWhole
        {...form.getInputProps('withinDays')}
      />
    </>
  );
}
