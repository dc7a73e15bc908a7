import {
  ActionIcon,
  Button,
  Combobox,
  Group,
  Popover,
  Stack,
  Text,
  TextInput,
  useCombobox,
} from '@mantine/core';
import { Search, UserRoundPlus } from 'lucide-react';
import { use, useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { messageOf } from '../../api/refusal.ts';
import { formatPercent } from '../../format/numbers.ts';
import { MessageScope } from './scope.ts';
import { fieldValue, liquidFor, type PersonalValue } from './values.ts';

const PersonalFields = graphql(`
  query PersonalFields { profileFields(first: 1000) { nodes { name type coverage } } }
`);

/** These lead the list. */
const USUAL_FIELDS = ['firstName', 'lastName', 'email', 'city'];
const USUAL_FALLBACKS: Readonly<Record<string, string>> = { firstName: 'there' };
/** Keeps Escape from closing a dialog behind the picker. */
const OWN_ESCAPE = { 'data-mantine-stop-propagation': true };

interface ValuePickerProps {
  /** The name of the field that it writes into. */
  label: string;
  onPick(liquid: string): void;
}

/** Finds a field of the person, or a value of what set the message off, and asks for a fallback. */
export function ValuePicker({ label, onPick }: ValuePickerProps) {
  const [isOpen, setOpen] = useState(false);

  function pick(liquid: string): void {
    setOpen(false);
    onPick(liquid);
  }

  return (
    <Popover opened={isOpen} onChange={setOpen} width={340} position="bottom-end" shadow="md">
      <Popover.Target>
        <ActionIcon
          variant="subtle"
          color="gray"
          aria-label={`Personalize: ${label}`}
          title="Insert a detail of the person"
          onClick={() => setOpen(!isOpen)}
        >
          <UserRoundPlus size={16} />
        </ActionIcon>
      </Popover.Target>
      <Popover.Dropdown p="xs">{isOpen && <Steps onPick={pick} />}</Popover.Dropdown>
    </Popover>
  );
}

const focusOnce = (input: HTMLInputElement | null) => input?.focus({ preventScroll: true });

function Steps({ onPick }: Pick<ValuePickerProps, 'onPick'>) {
  const [value, setValue] = useState<PersonalValue>();
  const [fallback, setFallback] = useState('');

  function choose(chosen: PersonalValue): void {
    setValue(chosen);
    setFallback(USUAL_FALLBACKS[chosen.expression] ?? '');
  }

  if (!value) return <ValueList onChoose={choose} />;
  const insert = () => onPick(liquidFor(value, fallback));
  return (
    <Stack gap="sm" p={4}>
      <Text fw={600}>{value.label}</Text>
      <TextInput
        {...OWN_ESCAPE}
        ref={focusOnce}
        label="Fallback"
        placeholder="Nothing"
        description="What is written for someone who has none."
        value={fallback}
        onChange={({ target }) => setFallback(target.value)}
        onKeyDown={(event) => {
          if (event.key !== 'Enter') return;
          event.preventDefault();
          insert();
        }}
      />
      <Group justify="flex-end" gap="xs">
        <Button variant="default" size="xs" onClick={() => setValue(undefined)}>
          Back
        </Button>
        <Button size="xs" onClick={insert}>
          Insert
        </Button>
      </Group>
    </Stack>
  );
}

const rankOf = (name: string) =>
  USUAL_FIELDS.includes(name) ? USUAL_FIELDS.indexOf(name) : USUAL_FIELDS.length;

function ValueList({ onChoose }: { onChoose(value: PersonalValue): void }) {
  const [search, setSearch] = useState('');
  const combobox = useCombobox({ opened: true });
  const query = useData(PersonalFields);
  const fields = (query.data?.profileFields.nodes ?? [])
    .filter(({ type }) => type !== 'MAP' && type !== 'GEO')
    .toSorted((a, b) => rankOf(a.name) - rankOf(b.name) || b.coverage - a.coverage)
    .map((field) => ({ ...fieldValue(field), hint: `${formatPercent(field.coverage)} have it` }));
  const { values = [] } = use(MessageScope);
  const all = [
    ...values.filter(({ isRare }) => !isRare),
    ...fields,
    ...values.filter(({ isRare }) => isRare),
  ];
  const found = all.filter(({ label, expression }) =>
    `${label} ${expression}`.toLowerCase().includes(search.trim().toLowerCase()),
  );
  const groups = [...new Set(found.map(({ group }) => group))];

  function choose(index: string): void {
    const value = found[Number(index)];
    if (value) onChoose(value);
  }

  return (
    <Combobox store={combobox} onOptionSubmit={choose}>
      <Combobox.EventsTarget withExpandedAttribute>
        <TextInput
          {...OWN_ESCAPE}
          ref={focusOnce}
          aria-label="Search for a value"
          placeholder="Search"
          leftSection={<Search size={14} />}
          value={search}
          onChange={({ target }) => {
            setSearch(target.value);
            combobox.resetSelectedOption();
          }}
          onKeyDown={({ key }) => {
            if (key === 'Enter' && combobox.getSelectedOptionIndex() < 0) choose('0');
          }}
        />
      </Combobox.EventsTarget>
      <Combobox.Options mt="xs" mah={300} aria-label="Values" style={{ overflowY: 'auto' }}>
        {groups.map((group) => (
          <Combobox.Group key={group} label={group}>
            {found.map(
              (value, index) =>
                value.group === group && (
                  <Combobox.Option key={value.expression} value={String(index)} py={6} px={8}>
                    <Group justify="space-between" wrap="nowrap">
                      {value.label}
                      <Text span size="xs" opacity={0.8} maw={120} flex="none" truncate>
                        {value.hint}
                      </Text>
                    </Group>
                  </Combobox.Option>
                ),
            )}
          </Combobox.Group>
        ))}
      </Combobox.Options>
      {query.error && <Text c="red">{messageOf(query.error)}</Text>}
      {query.data && found.length === 0 && (
        <Text c="dimmed" ta="center" p="xs">
          Nothing has that name
        </Text>
      )}
    </Combobox>
  );
}
