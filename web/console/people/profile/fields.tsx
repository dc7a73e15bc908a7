import { TextInput } from '@mantine/core';
import { Search } from 'lucide-react';
import { useState } from 'react';
import { AMOUNT_PATHS } from '../../../../src/domain/activity/schema.ts';
import { useData } from '../../api/data.ts';
import { formatAmount, formatAmounts, MONEY_FIELDS } from '../../format/money.ts';
import { formatValue, isRecord } from '../../format/values.ts';
import { ComputedFields, holdsMoney } from '../../settings/computed/formula.ts';
import { Facts } from '../../ui/facts.tsx';
import { Section } from '../../ui/section.tsx';
import { labelOf } from '../labels.ts';

const TEXT_LENGTH_MAX = 400;

/** These have a place of their own. */
const SHOWN_ELSEWHERE = /^(_uid|emailHash|(profile\.)?consent\..*)$/;

function shorten(text: string): string {
  return text.length > TEXT_LENGTH_MAX ? `${text.slice(0, TEXT_LENGTH_MAX)}…` : text;
}

/** A map reads best with a line for each key. */
function inLines(value: unknown, format: (value: unknown) => string): string {
  if (!isRecord(value)) return format(value);
  return Object.entries(value)
    .map(([key, part]) => `${key}: ${format(part)}`)
    .join('\n');
}

export function Fields({ fields }: { fields: Readonly<Record<string, unknown>> }) {
  const [search, setSearch] = useState('');
  const computed = useData(ComputedFields).data?.computedFields ?? [];
  const money = [...MONEY_FIELDS, ...computed.filter(holdsMoney).map(({ slug }) => slug)];

  function show(name: string, value: unknown): string {
    if (name === 'spentLeftOut' && isRecord(value)) return formatAmounts(value);
    const isOfOrder = name.startsWith('transaction.') && AMOUNT_PATHS.includes(name);
    if (!isOfOrder && !money.includes(name)) return inLines(value, formatValue);

    const currency = isOfOrder ? fields['transaction.currency'] : undefined;
    return inLines(value, (amount) => formatAmount(Number(amount), currency));
  }

  const facts = Object.entries(fields)
    .filter(([name]) => !SHOWN_ELSEWHERE.test(name))
    .map(([name, value]) => [labelOf(name), shorten(show(name, value))] as const)
    .filter((fact) => fact.join(' ').toLowerCase().includes(search.toLowerCase()))
    .sort(([one], [other]) => one.localeCompare(other));

  const finder = (
    <TextInput
      type="search"
      size="xs"
      aria-label="Find a field"
      placeholder="Find a field"
      leftSection={<Search size={14} />}
      value={search}
      onChange={({ target }) => setSearch(target.value)}
    />
  );
  return (
    <Section title="Fields" actions={finder}>
      <Facts facts={facts} />
    </Section>
  );
}
