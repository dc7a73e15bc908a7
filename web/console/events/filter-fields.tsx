import { Anchor, Checkbox, Group, Select, Stack, Textarea } from '@mantine/core';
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
  comparisonsAt,
  type EventFilter,
  filterText,
  filterValues,
  takesNumber,
  takesText,
} from './event-filter.ts';
import { useSeenPaths } from './seen.ts';
import { SeenListField, SeenValueField } from './seen-value-field.tsx';

interface FilterFieldsProps {
  form: AnyForm;
  /** The event whose details and values to offer. */
  event?: string;
  noun?: string;
}

function ConditionFields({ form, event = '' }: FilterFieldsProps) {
  const seenPaths = useSeenPaths(event);
  const condition: Condition = form.values;
  const comparisons = new Set([...comparisonsAt(condition.path), condition.comparison]);
  const value = { 'aria-label': 'Value', flex: '1 1 130px', ...form.getInputProps('value') };

  function change(part: Partial<Condition>): void {
    const next = { ...condition, ...part };
    if (!comparisonsAt(next.path).includes(next.comparison)) next.comparison = '=';
    if (next.comparison === 'IN' && next.list.length === 0 && takesText(condition) && next.value) {
      next.list = [String(next.value)];
    }
    form.setValues(takesNumber(next) === takesNumber(condition) ? next : { ...next, value: '' });
  }

  function valueField() {
    if (condition.comparison === 'IN') {
      return (
        <SeenListField
          aria-label="Values"
          flex="1 1 220px"
          event={event}
          path={condition.path}
          {...form.getInputProps('list')}
        />
      );
    }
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
        data={[...comparisons].map((each) => ({ value: each, label: COMPARISONS[each] }))}
        value={condition.comparison}
        onChange={(comparison) => comparison && change({ comparison })}
      />
      {valueField()}
      {condition.path !== '' && takesText(condition) && (
        <Checkbox
          label="Ignore capitals"
          size="xs"
          py={10}
          {...form.getInputProps('ignoreCase', { type: 'checkbox' })}
        />
      )}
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
