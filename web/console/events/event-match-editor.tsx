import { Stack } from '@mantine/core';
import { useForm } from '@mantine/form';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import type { AnyForm } from '../forms/fields.ts';
import { partOf } from '../forms/part.ts';
import { type EventFilter, filterGaps, filterText, filterValues } from './event-filter.ts';
import { EventSelect } from './event-select.tsx';
import { FilterFields } from './filter-fields.tsx';
import type { Tense } from './words.ts';

/** As the API takes it. */
export interface EventMatch {
  readonly event: string;
  readonly filter: string | null;
}

interface EventMatchFieldsProps {
  /** Its values are an `event`, and a `filter` that is an `EventFilter`. */
  form: AnyForm;
  label: string;
  tense?: Tense;
  /** Sets the event, where more goes with that. */
  onEvent?(event: string): void;
  /** Goes between the event and its conditions. */
  children?: ReactNode;
}

/** An event and conditions on its values, inside a larger form. */
export function EventMatchFields({ form, label, tense, onEvent, children }: EventMatchFieldsProps) {
  const event = form.getInputProps('event');

  return (
    <>
      <EventSelect label={label} tense={tense} {...event} onChange={onEvent ?? event.onChange} />
      {children}
      <FilterFields form={partOf(form, 'filter')} event={event.value} />
    </>
  );
}

interface EventMatchEditorProps {
  value: EventMatch;
  /** A condition that is half filled in is left out of `value`, and `isWhole` is then false. */
  onChange(value: EventMatch, isWhole: boolean): void;
  label?: string;
  tense?: Tense;
}

const textOf = ({ event, filter }: EventMatch) => JSON.stringify([event, filter || null]);

function withoutGaps(filter: EventFilter): EventFilter {
  const conditions = filter.conditions.filter(
    (each) => filterGaps({ conditions: [each], text: null }, '').length === 0,
  );
  return { ...filter, conditions };
}

/** The same on its own, for a value in the API's form. */
export function EventMatchEditor(props: EventMatchEditorProps) {
  const { value, onChange, label = 'Event', tense = 'past' } = props;
  const valuesOf = ({ event, filter }: EventMatch) => ({ event, filter: filterValues(filter) });
  const shown = useRef(textOf(value));
  const form = useForm({
    initialValues: valuesOf(value),
    onValuesChange({ event, filter }) {
      const next = { event, filter: filterText(withoutGaps(filter)) };
      shown.current = textOf(next);
      onChange(next, event !== '' && filterGaps(filter, '').length === 0);
    },
  });

  // The value may also be set from outside.
  const takeIn = useEffectEvent((given: string) => {
    if (given !== shown.current) form.setValues(valuesOf(value));
  });
  const given = textOf(value);
  useEffect(() => takeIn(given), [given]);

  return (
    <Stack gap="xs">
      <EventMatchFields form={form} label={label} tense={tense} />
    </Stack>
  );
}
