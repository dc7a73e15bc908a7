import { Anchor, Group, Select, Stack, Textarea } from '@mantine/core';
import { ATTRIBUTES } from '../../../src/domain/activity/schema.ts';
import { optionsOf } from '../format/words.ts';
import type { AnyForm } from '../forms/fields.ts';
import { NumberField } from '../forms/number-field.tsx';
import { partOf } from '../forms/part.ts';
import { RowList } from '../forms/row-list.tsx';
import { Can } from '../session/roles.tsx';
import { AttributeSelect } from '../settings/computed/attribute-select.tsx';
import {
  BLANK_CONDITION,
  COMPARISONS,
  type Condition,
  type EventFilter,
  filterText,
  filterValues,
  takesNumber,
} from './event-filter.ts';
import { useSeenPaths } from './seen.ts';
import { SeenValueField } from './seen-value-field.tsx';

interface FilterFieldsProps {
  form: AnyForm;
  /** The event whose details and values to offer. */
  event?: string;
  noun?: string;
}

function ConditionFields({ form, event = '' }: FilterFieldsProps) {
  const seenPaths = useSeenPaths(event);
  const condition: Condition = form.values;
  const value = { 'aria-label': 'Value', flex: '1 1 130px', ...form.getInputProps('value') };

  function change(part: Partial<Condition>): void {
    const next = { ...condition, ...part };
    form.setValues(takesNumber(next) === takesNumber(condition) ? next : { ...next, value: '' });
  }

  function valueField() {
    if (takesNumber(condition)) return <NumberField {...value} />;
    if (ATTRIBUTES.get(condition.path) !== 'boolean') {
      return <SeenValueField {...value} event={event} path={condition.path} />;
    }
    return <Select {...value} data={optionsOf({ true: 'Yes', false: 'No' })} />;
  }

  return (
    <Group gap="xs" flex="1 1 200px" align="flex-start">
      <AttributeSelect
        aria-label="Detail of the event"
        placeholder="Choose a detail"
        flex="1 1 220px"
        seenPaths={seenPaths}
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
export function FilterFields({ form, event, noun = 'condition' }: FilterFieldsProps) {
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
          {(row) => <ConditionFields form={partOf(form, row)} event={event} />}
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
