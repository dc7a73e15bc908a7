import { Select, Text, TextInput } from '@mantine/core';
import { useState } from 'react';
import { useData } from '../../api/data.ts';
import { badInput } from '../../api/refusal.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { createDraft, type Starter, Starters, useOpenDraft } from './starters.ts';

type Question = Starter['questions'][number];
type Answers = Record<string, string | undefined>;

const UNANSWERED: Answers = {};

const answerTo = ({ key, suggestion }: Question, given: Answers) => given[key] ?? suggestion ?? '';

export function StarterDialog({ starter, onClose }: { starter: Starter; onClose(): void }) {
  const [connection, setConnection] = useState<string | null>(null);
  const { data, isPlaceholderData } = useData(Starters, { connection }, { keepPrevious: true });
  const { questions } = data?.journeyStarters.find(({ id }) => id === starter.id) ?? starter;

  const editor = useEditor({
    values: UNANSWERED,
    save(given) {
      const open = questions.find((question) => answerTo(question, given).trim() === '');
      if (open) throw badInput(open.key, open.choices ? 'Choose one.' : 'Fill this in.');
      const answers = questions.map((question) => [question.key, answerTo(question, given)]);
      return createDraft(starter, Object.fromEntries(answers));
    },
    onSaved: useOpenDraft(),
    pathOf: (field) => field.replace(/^answers\./, ''),
  });
  const { form } = editor;

  return (
    <EditorModal
      editor={editor}
      title={starter.name}
      submitLabel="Create draft"
      size="md"
      isReady={!isPlaceholderData}
      onClose={onClose}
    >
      <Text c="dimmed">{starter.description} Nothing is sent until you publish it.</Text>
      {questions.map((question) => {
        const { key, label, help, choices } = question;
        const props = { ...form.getInputProps(key), label, description: help };
        const value = answerTo(question, form.values);
        return choices ? (
          <Select
            key={key}
            {...props}
            data={choices}
            value={value || null}
            allowDeselect={false}
            onChange={(chosen) => {
              props.onChange(chosen);
              if (key === 'connection') setConnection(chosen);
            }}
          />
        ) : (
          <TextInput key={key} {...props} value={value} data-autofocus />
        );
      })}
    </EditorModal>
  );
}
