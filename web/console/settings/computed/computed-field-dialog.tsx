import { MultiSelect, Select, SimpleGrid, TextInput } from '@mantine/core';
import { EVENT_TYPES } from '../../../../src/domain/activity/schema.ts';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { filterGaps } from '../../events/event-filter.ts';
import { FilterFields } from '../../events/filter-fields.tsx';
import { useSeenEvents } from '../../events/seen.ts';
import { humanize, optionsOf } from '../../format/words.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { type AnyForm, NAME_NEEDED } from '../../forms/fields.ts';
import { NumberField } from '../../forms/number-field.tsx';
import { partOf } from '../../forms/part.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { AttributeSelect, isStandard } from './attribute-select.tsx';
import { ExpressionField } from './expression-field.tsx';
import { AGGREGATES, ComputedFields, formulaInput, formulaValues } from './formula.ts';

const CreateComputedField = graphql(`
  mutation CreateComputedField($input: CreateComputedFieldInput!) { createComputedField(input: $input) { id } }
`);

const UpdateComputedField = graphql(`
  mutation UpdateComputedField($id: ID!, $input: UpdateComputedFieldInput!, $version: Int) {
    updateComputedField(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

const VALUE_TYPES = optionsOf({
  number: 'A number',
  text: 'Text',
  date: 'A date',
  boolean: 'Yes or no',
});

function gapsIn({ aggregate, expression, value, key, filter }: ReturnType<typeof formulaValues>) {
  if (aggregate === 'ARITHMETIC') {
    return { 'formula.expression': !expression.trim() && 'Write the calculation.' };
  }
  const needsValue = aggregate !== 'COUNT' && aggregate !== 'MAP';
  return {
    'formula.value': needsValue && !value && 'Choose which detail of the events to use.',
    'formula.key': aggregate === 'MAP' && !key && 'Choose what to break it down by.',
    ...Object.fromEntries(filterGaps(filter, 'formula.filter')),
  };
}

export function ComputedFieldDialog({ id, onClose }: { id?: string; onClose(): void }) {
  const field = useData(ComputedFields).data?.computedFields.find((each) => each.id === id);
  const editor = useEditor({
    values: {
      name: field?.name ?? '',
      slug: field?.slug ?? '',
      description: field?.description ?? '',
      formula: formulaValues(field?.formula),
    },
    validate: ({ name, formula }) => ({ name: NAME_NEEDED(name), ...gapsIn(formula) }),
    pathOf: (path) => (path === 'formula.filter' ? 'formula.filter.text' : path),
    save({ slug, ...values }): Promise<unknown> {
      const input = { ...values, formula: formulaInput(values.formula) };
      return id
        ? mutate(UpdateComputedField, { id, input, version: field?.version })
        : mutate(CreateComputedField, { input: { ...input, slug: slug.trim() || null } });
    },
    onSaved: onClose,
    done: 'Field saved',
  });
  const { form } = editor;
  const { aggregate } = form.values.formula;

  return (
    <EditorModal
      editor={editor}
      title={id ? 'Edit computed field' : 'New computed field'}
      onClose={onClose}
    >
      <SimpleGrid cols={2}>
        <TextInput label="Name" data-autofocus {...form.getInputProps('name')} />
        <TextInput
          label="Slug"
          placeholder="Made from the name"
          description="For FilterQL, messages and the API. It never changes."
          disabled={id !== undefined}
          {...form.getInputProps('slug')}
        />
      </SimpleGrid>
      <TextInput
        label="Description"
        placeholder="Optional"
        {...form.getInputProps('description')}
      />
      <SimpleGrid cols={2}>
        <Select
          label="Work out"
          allowDeselect={false}
          data={optionsOf(AGGREGATES)}
          {...form.getInputProps('formula.aggregate')}
        />
        {aggregate === 'ARITHMETIC' ? <ExpressionField form={form} /> : <ValueFields form={form} />}
      </SimpleGrid>
      {aggregate !== 'ARITHMETIC' && <EventFields form={form} />}
    </EditorModal>
  );
}

function ValueFields({ form }: { form: AnyForm }) {
  const { aggregate, value } = form.values.formula;

  return (
    <>
      {aggregate !== 'COUNT' && (
        <AttributeSelect
          label="Of"
          takesProducts
          placeholder={aggregate === 'MAP' ? 'The number of events' : 'Choose a detail'}
          {...form.getInputProps('formula.value')}
          onChange={(path) => {
            form.setFieldValue('formula.value', path);
            form.setFieldValue('formula.valueType', null);
          }}
        />
      )}
      {aggregate === 'MAP' && (
        <AttributeSelect
          label="By"
          placeholder="Choose a detail"
          {...form.getInputProps('formula.key')}
        />
      )}
      {aggregate !== 'COUNT' && value && !isStandard(value) && (
        <Select label="Which is" data={VALUE_TYPES} {...form.getInputProps('formula.valueType')} />
      )}
    </>
  );
}

function EventFields({ form }: { form: AnyForm }) {
  const events: string[] = form.values.formula.events;
  const names = new Set([...useSeenEvents().map(({ name }) => name), ...EVENT_TYPES, ...events]);

  return (
    <>
      <MultiSelect
        label="Events"
        searchable
        placeholder={events.length === 0 ? 'All events' : undefined}
        data={[...names].map((value) => ({ value, label: humanize(value) }))}
        {...form.getInputProps('formula.events')}
      />
      <FilterFields form={partOf(form, 'formula.filter')} event={events[0]} />
      <SimpleGrid cols={2}>
        <NumberField
          label="Days to look back"
          placeholder="All time"
          min={1}
          max={3660}
          {...form.getInputProps('formula.windowDays')}
        />
        <AttributeSelect
          label="Count once for each"
          placeholder="Event"
          description="Such as the order id, if an order is several events."
          {...form.getInputProps('formula.oncePer')}
        />
      </SimpleGrid>
    </>
  );
}
