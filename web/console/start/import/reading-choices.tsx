import { Select, SimpleGrid, TextInput } from '@mantine/core';
import { optionsOf } from '../../format/words.ts';
import { Section } from '../../ui/section.tsx';
import { type Choices, type TablePreview, withoutFlags } from './upload.ts';

const ROW_KINDS = {
  identify: 'A person',
  purchase: 'A purchase',
  refund: 'A refund',
  view: 'A page view',
  register: 'A sign-up',
  custom: 'Another kind of event',
};
const DATE_ORDERS = { dmy: '1 February (day first)', mdy: 'January 2 (month first)' };
const DECIMAL_MARKS = { point: 'A little over one', comma: 'Over a thousand' };

interface ReadingChoicesProps {
  tables: readonly TablePreview[];
  choices: Choices;
  onChange(changes: Choices): void;
}

export function ReadingChoices({ tables, choices, onChange }: ReadingChoicesProps) {
  function choice(name: 'dateOrder' | 'decimal') {
    const problem = tables.find((table) => table.problem?.field === name)?.problem;
    return {
      placeholder: 'As the file shows',
      value: choices[name] ?? null,
      error: problem && withoutFlags(problem.message),
      onChange: (value: string | null) => onChange({ [name]: value ?? undefined }),
    };
  }

  return (
    <Section title="How to read it">
      <SimpleGrid cols={{ base: 1, sm: 2, lg: 4 }}>
        <Select
          label="Each row is"
          allowDeselect={false}
          data={optionsOf(ROW_KINDS)}
          disabled={tables.some(({ recognised }) => recognised)}
          value={choices.event ?? 'identify'}
          onChange={(event) => onChange({ event: event ?? undefined })}
        />
        <Select label="01/02/2027 is" data={optionsOf(DATE_ORDERS)} {...choice('dateOrder')} />
        <Select label="1.234 is" data={optionsOf(DECIMAL_MARKS)} {...choice('decimal')} />
        {(choices.sheet || tables.some(({ format }) => format.includes('xlsx'))) && (
          <TextInput
            label="Sheet"
            placeholder="The first with people in it"
            defaultValue={choices.sheet}
            onBlur={({ target }) => onChange({ sheet: target.value || undefined })}
          />
        )}
      </SimpleGrid>
    </Section>
  );
}
