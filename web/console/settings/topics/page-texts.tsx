import { Anchor, Button, Menu, Text, Textarea, TextInput } from '@mantine/core';
import { ExternalLink, Plus } from 'lucide-react';
import { mutate, useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { needed } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { Can } from '../../session/roles.tsx';
import { ActionsMenu } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Section } from '../../ui/section.tsx';

const PreferencePage = graphql(`
  query PreferencePage {
    preferencePage { previewUrl usualTexts { key text } languages { language texts { key text } } }
    settings { version }
  }
`);

const SetPageTexts = graphql(`
  mutation SetPageTexts($language: String!, $texts: [PageTextInput!]!, $version: Int) {
    setPageTexts(language: $language, texts: $texts, expectedVersion: $version) { previewUrl }
  }
`);

type Data = ResultOf<typeof PreferencePage>;

const LANGUAGE_NAMES = new Intl.DisplayNames('en', { type: 'language' });
const nameOf = (language: string) => LANGUAGE_NAMES.of(language) ?? language;

function TextsDialog(props: { opened: Data; language?: string; onClose(): void }) {
  const { opened, language = '', onClose } = props;
  const { preferencePage, settings } = useData(PreferencePage).data ?? opened;
  const { usualTexts, languages } = preferencePage;
  const saved = languages.find((each) => each.language === language)?.texts ?? [];
  const isListed = (typed: string) =>
    languages.some(
      (each) => each.language.toLowerCase() === typed.trim().toLowerCase().replace('_', '-'),
    );

  const editor = useEditor({
    values: {
      language,
      texts: usualTexts.map(({ key }) => ({
        key,
        text: saved.find((each) => each.key === key)?.text ?? '',
      })),
    },
    validate: {
      language: (typed: string) =>
        !language && isListed(typed)
          ? 'This language is in the list already.'
          : needed('Give its code, such as de.')(typed),
    },
    save: (values) => mutate(SetPageTexts, { ...values, version: settings.version }),
    onSaved: onClose,
    done: 'Texts saved',
  });

  return (
    <EditorModal
      editor={editor}
      title={language ? `Texts in ${nameOf(language)}` : 'New language'}
      onClose={onClose}
    >
      {!language && (
        <TextInput
          label="Language code"
          placeholder="de, or pt-BR"
          data-autofocus
          {...editor.form.getInputProps('language')}
        />
      )}
      <Text c="dimmed">An empty text shows in English. Keep any name in braces as it is.</Text>
      {usualTexts.map(({ key, text }, index) => (
        <Textarea
          key={key}
          label={text}
          autosize
          {...editor.form.getInputProps(`texts.${index}.text`)}
        />
      ))}
    </EditorModal>
  );
}

export function PageTextsSection() {
  const openDialog = useDialog();
  const { data } = useData(PreferencePage);
  if (!data) return null;

  const { previewUrl, usualTexts, languages } = data.preferencePage;
  const others = languages.filter(({ language }) => language !== 'en');
  const english = languages.find(({ language }) => language === 'en') ?? {
    language: 'en',
    texts: [],
  };
  const edit = (language?: string) =>
    openDialog((close) => <TextsDialog opened={data} language={language} onClose={close} />);
  const remove = (language: string) =>
    confirmThen(
      {
        title: `Remove ${nameOf(language)}?`,
        message: 'The page will show in English instead.',
        action: 'Remove',
      },
      () => mutate(SetPageTexts, { language, texts: [] }),
      'Language removed',
    );

  return (
    <Section
      title="Preference page"
      description="Each mail's unsubscribe link opens it, in your brand and in the person's language or their browser's."
      actions={
        <Can to="administer">
          <Button variant="default" leftSection={<Plus size={16} />} onClick={() => edit()}>
            Add a language
          </Button>
        </Can>
      }
      flush
    >
      <DataTable
        label="Languages of the preference page"
        rows={[english, ...others]}
        rowKey={({ language }) => language}
        columns={[
          {
            title: 'Language',
            cell: ({ language, texts }) => (
              <NameCell
                name={nameOf(language)}
                detail={
                  language === 'en'
                    ? `Built in${texts.length > 0 ? `, ${texts.length} changed` : ''}`
                    : `${texts.length} of ${usualTexts.length} texts`
                }
              />
            ),
          },
          {
            title: 'Page',
            cell: ({ language }) => (
              <Anchor href={`${previewUrl}?language=${language}`} target="_blank">
                Preview <ExternalLink size={12} />
              </Anchor>
            ),
          },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ language }) => (
              <Can to="administer">
                <ActionsMenu of={nameOf(language)}>
                  <Menu.Item onClick={() => edit(language)}>Edit texts</Menu.Item>
                  {language !== 'en' && (
                    <Menu.Item color="red" onClick={() => remove(language)}>
                      Remove
                    </Menu.Item>
                  )}
                </ActionsMenu>
              </Can>
            ),
          },
        ]}
      />
    </Section>
  );
}
