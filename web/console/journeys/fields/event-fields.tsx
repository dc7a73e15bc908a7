import { Anchor, Group, Select, type SelectProps, Stack, Textarea, TextInput } from '@mantine/core';
import { useState } from 'react';
import { ATTRIBUTES } from '../../../../src/domain/activity/schema.ts';
import { optionsOf } from '../../format/words.ts';
import type { AnyForm } from '../../forms/fields.ts';
import { NumberField } from '../../forms/number-field.tsx';
import { partOf } from '../../forms/part.ts';
import { RowList } from '../../forms/row-list.tsx';
import { Can } from '../../session/roles.tsx';
import { AttributeSelect } from '../../settings/computed/attribute-select.tsx';
import {
  BLANK_CONDITION,
  COMPARISONS,
  type Condition,
  type EventFilter,
  filterText,
  filterValues,
  takesNumber,
} from '../draft/event-filter.ts';
import { EVENTS } from '../words.ts';

/** A standard event, or whatever name is typed. */
export function EventSelect({
  value,
  onChange,
  ...props
}: Omit<SelectProps, 'onChange'> & { onChange(event: string): void }) {
  const [search, setSearch] = useState('');
  const standard = Object.entries(EVENTS).flat();
  const own = [...new Set([value ?? '', search.trim()])].filter(
    (name) => name !== '' && !standard.includes(name),
  );

  return (
    <Select
      placeholder="Choose one, or type the name of your own"
      {...props}
      searchable
      allowDeselect={false}
      value={value || null}
      onChange={(event) => onChange(event ?? '')}
      onSearchChange={setSearch}
      data={[
        ...Object.entries(EVENTS).map(([type, label]) => ({ value: type, label })),
        { group: 'Your own event', items: own },
      ]}
    />
  );
}

function ConditionFields({ form }: { form: AnyForm }) {
  const condition: Condition = form.values;
  const value = { 'aria-label': 'Value', flex: '1 1 80px', ...form.getInputProps('value') };

  function change(part: Partial<Condition>): void {
    const next = { ...condition, ...part };
    form.setValues(takesNumber(next) === takesNumber(condition) ? next : { ...next, value: '' });
  }

  function valueField() {
    if (takesNumber(condition)) return <NumberField {...value} />;
    if (ATTRIBUTES.get(condition.path) !== 'boolean') return <TextInput {...value} />;
    return <Select {...value} data={optionsOf({ true: 'Yes', false: 'No' })} />;
  }

  return (
    <Group gap="xs" flex="1 1 200px" align="flex-start">
      <AttributeSelect
        aria-label="Detail of the event"
        placeholder="Choose a detail"
        w="100%"
        {...form.getInputProps('path')}
        onChange={(path) => change({ path })}
      />
      <Select
        aria-label="Comparison"
        w={120}
        allowDeselect={false}
        data={optionsOf(COMPARISONS)}
        value={condition.comparison}
        onChange={(comparison) => comparison && change({ comparison })}
      />
      {valueField()}
    </Group>
  );
}

/** Narrows down which events count. */
export function FilterFields({ form, noun = 'condition' }: { form: AnyForm; noun?: string }) {
  const filter: EventFilter = form.values;
  const isText = filter.text !== null;
  const other = isText
    ? filterValues(filterText(filter))
    : { conditions: [], text: filterText(filter) ?? '' };
  const canSwitch = isText ? other.text === null : filter.conditions.length > 0;

  return (
    <Stack gap={6}>
      {isText ? (
        <Textarea
          label="Only if the event passes this FilterQL"
          placeholder='FILTER item.category = "Tents"'
          autosize
          minRows={2}
          spellCheck={false}
          {...form.getInputProps('text')}
        />
      ) : (
        <RowList form={form} path="conditions" noun={noun} blank={BLANK_CONDITION}>
          {(row) => <ConditionFields form={partOf(form, row)} />}
        </RowList>
      )}
      {canSwitch && (
        <Can>
          <Anchor
            component="button"
            type="button"
            fz="xs"
            w="fit-content"
            onClick={() => form.setValues(other)}
          >
            {isText ? 'Show as conditions' : 'Write FilterQL instead'}
          </Anchor>
        </Can>
      )}
    </Stack>
  );
}
