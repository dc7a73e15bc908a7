import { SimpleGrid, Text } from '@mantine/core';
import { mutate, useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { EditorForm } from '../forms/editor-form.tsx';
import { needed } from '../forms/fields.ts';
import { useEditor } from '../forms/use-editor.ts';
import { useCan } from '../session/roles.tsx';
import { UpdateSettings } from '../settings/settings.ts';
import { CurrencySelect, ZoneSelect } from '../settings/unit-selects.tsx';
import { Section } from '../ui/section.tsx';

const FirstRun = graphql(`
  query FirstRun {
    settings { version timeZone currency }
    imports(first: 1) { nodes { id } }
  }
`);

type Settings = ResultOf<typeof FirstRun>['settings'];

/** Asks until the account has a currency or an import. */
export function FirstSettings() {
  const { data } = useData(FirstRun);
  const mayAnswer = useCan('administer');
  if (!data || data.settings.currency !== null || data.imports.nodes.length > 0) return null;

  return (
    <Section
      title="First, your time zone and currency"
      description="A file's times are read in this zone, and its amounts in this currency, unless it names others."
    >
      {mayAnswer ? (
        <Questions settings={data.settings} />
      ) : (
        <Text>
          Ask an administrator to set them. Until then, times are read in {data.settings.timeZone}.
        </Text>
      )}
    </Section>
  );
}

function Questions({ settings: { version, timeZone } }: { settings: Settings }) {
  const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const editor = useEditor({
    values: { timeZone: timeZone === 'UTC' ? here : timeZone, currency: null as string | null },
    validate: { currency: needed('Choose a currency.') },
    save: (input) => mutate(UpdateSettings, { version, input }),
    done: 'Settings saved',
  });
  const note = <Text c="dimmed">Until you save, times are read in {timeZone}.</Text>;

  return (
    <EditorForm editor={editor} needs="administer" note={note} isInline>
      <SimpleGrid cols={{ base: 1, sm: 2 }}>
        <ZoneSelect label="Time zone" {...editor.form.getInputProps('timeZone')} />
        <CurrencySelect label="Currency" {...editor.form.getInputProps('currency')} />
      </SimpleGrid>
    </EditorForm>
  );
}
