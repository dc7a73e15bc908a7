import { Button, Checkbox, Group, Radio, Stack } from '@mantine/core';
import { useState } from 'react';
import { Section } from '../../ui/section.tsx';
import type { Choices, Question } from './upload.ts';

interface QuestionProps {
  question: Question;
  choices: Choices;
  /** The answer is kept for later readings, which must ask about a value that is new. */
  isSource?: boolean;
  onChange(changes: Choices): void;
}

const EVERY_VALUE = '*';

/** What only the user can say of the file. An answer stays in view, so that it can be changed. */
export function Questions({
  questions,
  ...props
}: Omit<QuestionProps, 'question'> & { questions: readonly Question[] }) {
  if (questions.length === 0) return null;
  const isOpen = questions.some(({ answered }) => !answered);

  return (
    <Section title={isOpen ? 'Answer before importing' : 'Your answers'}>
      {questions.map((question) => {
        const { option, column } = question;
        const key = `${option} ${column}`;
        return option === 'optOut' || option === 'unpaid' ? (
          <WhichValues key={key} option={option} question={question} {...props} />
        ) : (
          <EitherOr key={key} question={question} {...props} />
        );
      })}
    </Section>
  );
}

function WhichValues({
  option,
  question,
  choices,
  isSource,
  onChange,
}: QuestionProps & { option: 'optOut' | 'unpaid' }) {
  const { column = '', values = [], text, answered } = question;
  const lists = choices[option] ?? [];
  const saved = lists.find((list) => list.column === column)?.values ?? [];
  const [ticked, setTicked] = useState(values.filter((value) => saved.includes(value)));

  function answer(picked: string[]) {
    const others = lists.filter((list) => list.column !== column);
    // A column may have more values in doubt than are listed.
    const all = picked.length === values.length ? [EVERY_VALUE] : [];
    const given = isSource
      ? { values: picked, others: values.filter((value) => !picked.includes(value)) }
      : { values: [...picked, ...all] };
    onChange({ [option]: [...others, { column, ...given }] });
  }
  function tick(picked: string[]) {
    setTicked(picked);
    if (answered) answer(picked);
  }

  return (
    <Stack gap="xs" align="flex-start">
      <Checkbox.Group label={text} value={ticked} onChange={tick}>
        <Group mt="xs">
          {values.map((value) => (
            <Checkbox key={value} value={value} label={value} />
          ))}
        </Group>
      </Checkbox.Group>
      {!answered && (
        <Button variant="default" onClick={() => answer(ticked)}>
          {ticked.length > 0 ? 'Only these' : 'None of these'}
        </Button>
      )}
    </Stack>
  );
}

function EitherOr({ question: { option, text }, choices, onChange }: QuestionProps) {
  const answers: Record<string, Choices> =
    option === 'overlap'
      ? {
          'The same: count them once, as first imported': { overlap: 'keep' },
          'New ones: add them': { overlap: 'add' },
        }
      : {
          'Yes: opt out everyone in it': { optOutFile: true },
          'No: they are ordinary contacts': { optOutFile: false },
        };
  const labels = Object.keys(answers);
  const chosen = labels.find((label) => answers[label]?.[option] === choices[option]);

  return (
    <Radio.Group
      label={text}
      value={chosen ?? null}
      onChange={(label) => onChange(answers[label] ?? {})}
    >
      <Group mt="xs">
        {labels.map((label) => (
          <Radio key={label} value={label} label={label} />
        ))}
      </Group>
    </Radio.Group>
  );
}
