import { Alert, Button, Group, Select, SimpleGrid, TextInput } from '@mantine/core';
import { withoutFlags } from '../../api/post-file.ts';
import { optionsOf } from '../../format/words.ts';
import { Section } from '../../ui/section.tsx';
import type { Choices, TablePreview } from './upload.ts';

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
const ENCODINGS: Readonly<Record<string, string>> = {
  'utf-8': 'Unicode (UTF-8)',
  'utf-16': 'Unicode (UTF-16)',
  'windows-1252': 'Western (Windows-1252)',
  macroman: 'Western (Mac)',
  cp850: 'Western (DOS)',
  'windows-1250': 'Central European (1250)',
  'iso-8859-2': 'Central European (ISO)',
  'windows-1251': 'Cyrillic (Windows-1251)',
  'windows-1253': 'Greek (Windows-1253)',
  'windows-1254': 'Turkish (Windows-1254)',
  'windows-1255': 'Hebrew (Windows-1255)',
  'windows-1256': 'Arabic (Windows-1256)',
  'windows-1257': 'Baltic (Windows-1257)',
  'windows-1258': 'Vietnamese (Windows-1258)',
  cp874: 'Thai (Windows-874)',
  cp932: 'Japanese (Shift JIS)',
  cp949: 'Korean (EUC-KR)',
  gb18030: 'Chinese (GB 18030)',
  big5: 'Chinese (Big5)',
};

/** The detector knows more encodings than are listed. */
function encodingOptions(current: string) {
  const encodings = { ...ENCODINGS, [current]: ENCODINGS[current] ?? current };
  return Object.entries(encodings).map(([value, label]) => ({ value, label }));
}

interface ReadingChoicesProps {
  tables: readonly TablePreview[];
  choices: Choices;
  onChange(changes: Choices): void;
}

export function ReadingChoices({ tables, choices, onChange }: ReadingChoicesProps) {
  function choice(name: 'dateOrder' | 'decimal') {
    const problem = tables.find((table) => table.problem?.field === name)?.problem;
    return {
      placeholder: 'As the rows show',
      value: choices[name] ?? null,
      error: problem && withoutFlags(problem.message),
      onChange: (value: string | null) => onChange({ [name]: value ?? undefined }),
    };
  }

  const encoding = choices.encoding ?? tables.find((table) => table.encoding)?.encoding;
  const known = tables.find(({ recognised }) => recognised);

  return (
    <Section title="How to read it">
      {tables.some(({ looksLikeOrders }) => looksLikeOrders) && (
        <Alert color="yellow" role="note">
          <Group justify="space-between">
            These rows look like orders.
            <Button variant="default" onClick={() => onChange({ event: 'purchase' })}>
              Read them as purchases
            </Button>
          </Group>
        </Alert>
      )}
      <SimpleGrid cols={{ base: 1, sm: 2, lg: 4 }}>
        <Select
          label="Each row is"
          allowDeselect={false}
          data={optionsOf(ROW_KINDS)}
          disabled={known !== undefined}
          value={known?.event ?? choices.event ?? 'identify'}
          onChange={(event) => onChange({ event: event ?? undefined })}
        />
        <Select label="01/02/2027 is" data={optionsOf(DATE_ORDERS)} {...choice('dateOrder')} />
        <Select label="1.234 is" data={optionsOf(DECIMAL_MARKS)} {...choice('decimal')} />
        {encoding && (
          <Select
            label="Encoding"
            allowDeselect={false}
            data={encodingOptions(encoding)}
            value={encoding}
            onChange={(chosen) => onChange({ encoding: chosen ?? undefined })}
          />
        )}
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
