import { Select, TextInput } from '@mantine/core';
import { useRef } from 'react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { fieldLabel } from '../../format/field-names.ts';
import type { AnyForm } from '../../forms/fields.ts';
import { ComputedFields } from './formula.ts';

const NumberFields = graphql(`
  query NumberFields { profileFields(type: NUMBER, first: 1000) { nodes { name } } }
`);

const spelt = (name: string) =>
  /^[A-Za-z_][\w.]*$/.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;

/** Arithmetic, with a list of the fields that it can read. */
export function ExpressionField({ form }: { form: AnyForm }) {
  const input = useRef<HTMLInputElement>(null);
  const computed = useData(ComputedFields).data?.computedFields ?? [];
  const operands = (useData(NumberFields).data?.profileFields.nodes ?? []).filter(
    ({ name }) => !computed.some(({ slug, formula }) => slug === name && formula.expression),
  );

  function insert(name: string | null): void {
    if (name === null) return;
    const text: string = form.getValues().formula.expression;
    const at = input.current?.selectionStart ?? text.length;
    const parts = [text.slice(0, at).trimEnd(), spelt(name), text.slice(at).trimStart()];
    form.setFieldValue('formula.expression', parts.join(' ').trimStart());
    input.current?.focus();
  }

  return (
    <>
      <Select
        label="Insert a field"
        placeholder="Choose a number"
        searchable
        value={null}
        data={operands.map(({ name }) => ({ value: name, label: fieldLabel(name) }))}
        onChange={insert}
      />
      <TextInput
        ref={input}
        label="Calculation"
        placeholder="netSpent / purchaseCount"
        description="Use + - * / and brackets, round(x, 2), min(x, y) and max(x, y). Dividing by zero leaves the field empty."
        spellCheck={false}
        style={{ gridColumn: '1 / -1' }}
        {...form.getInputProps('formula.expression')}
      />
    </>
  );
}
