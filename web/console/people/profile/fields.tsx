import { TextInput } from '@mantine/core';
import { Search } from 'lucide-react';
import { useState } from 'react';
import { formatValue, isRecord } from '../../format/values.ts';
import { humanize } from '../../format/words.ts';
import { Facts } from '../../ui/facts.tsx';
import { Section } from '../../ui/section.tsx';

const TEXT_LENGTH_MAX = 400;

/** These have a place of their own. */
const SHOWN_ELSEWHERE = /^(_uid|emailHash|(profile\.)?consent\..*)$/;

function shorten(text: string): string {
  return text.length > TEXT_LENGTH_MAX ? `${text.slice(0, TEXT_LENGTH_MAX)}…` : text;
}

/** A map reads best with a line for each key. */
function inLines(value: unknown): string {
  if (!isRecord(value)) return formatValue(value);
  return Object.entries(value)
    .map(([key, part]) => `${key}: ${formatValue(part)}`)
    .join('\n');
}

export function Fields({ fields }: { fields: Readonly<Record<string, unknown>> }) {
  const [search, setSearch] = useState('');
  const facts = Object.entries(fields)
    .filter(([name]) => !SHOWN_ELSEWHERE.test(name))
    .map(([name, value]) => [humanize(name), shorten(inLines(value))] as const)
    .filter((fact) => fact.join(' ').toLowerCase().includes(search.toLowerCase()));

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
