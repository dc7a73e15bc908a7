import { type FormValidateInput, useForm } from '@mantine/form';
import { useEffect, useEffectEvent, useId, useRef, useState } from 'react';
import { messageOf, Refusal } from '../api/refusal.ts';
import { announced, type Done } from '../ui/action.ts';
import { UNFINISHED } from './fields.ts';
import { isSame, mergeEdits } from './merge.ts';
import { useUnsavedWork } from './unsaved.tsx';

const CHANGED_MEANWHILE =
  'Someone else changed this a moment ago. Their changes now show beside yours: ' +
  'look them over, then save again.';

export interface EditorOptions<Values, Result> {
  /** What the server holds, or what a new object starts with. It may change at any time. */
  readonly values: Values;
  readonly validate?: FormValidateInput<Values>;
  /** Sends the values, with the `expectedVersion` of the data that `values` came from. */
  save(values: Values): Promise<Result>;
  /** It may leave the page: nothing counts as unsaved by then. */
  onSaved?(result: Result): void;
  /** What to announce after a save. */
  readonly done?: Done<Result>;
  /** The form's path for a field that a refusal names, where they differ. */
  pathOf?(field: string): string;
}

export type Editor<Values extends object> = ReturnType<typeof useEditor<Values, unknown>>;

/** Beside its field, a message has no need of the field's name in the API. */
const withoutFieldName = (message: string) =>
  message
    .replace(/^"[a-z][\w.]*" (?=is |must |has |needs )/, 'This ')
    .replace(/^The template in \S+ /, 'This ')
    .replace(/^[a-z][\w.]*: /, '');

/** A Mantine form that keeps what was typed through refusals, others' edits and stray clicks. */
export function useEditor<Values extends object, Result>(options: EditorOptions<Values, Result>) {
  const { values: stored } = options;
  const name = useId().replace(/[^a-z\d]/gi, '');
  const form = useForm<Values>({
    name,
    initialValues: stored,
    validate: options.validate,
    // A key that is absent from a sparse object is an empty field.
    enhanceGetInputProps: ({ inputProps }) =>
      'value' in inputProps && inputProps.value === undefined ? { value: '' } : undefined,
  });
  const [problem, setProblem] = useState<string>();
  const [clashes, setClashes] = useState<string[]>([]);
  const [isSaving, setSaving] = useState(false);
  /** The values that the typing started from. */
  const base = useRef(stored);
  const lastStored = useRef(stored);

  const hasChanges = () => !isSame(form.getValues(), base.current);
  useUnsavedWork(hasChanges);

  const takeInStored = useEffectEvent(() => {
    // During a save, a change is most likely this form's own.
    if (isSaving || isSame(stored, lastStored.current)) return;
    const result = mergeEdits(base.current, form.getValues(), stored);
    base.current = stored;
    lastStored.current = stored;
    form.setValues(result.merged);
    setClashes((earlier) => [...new Set([...earlier, ...result.clashes])]);
    for (const path of result.clashes) form.setFieldError(path, 'Someone else changed this too.');
  });
  useEffect(() => takeInStored());

  /** Beside the field, or the nearest one that holds it. Failing that, by the button. */
  function show(message: string, field = ''): void {
    for (const steps = field.split('.'); steps.length > 0; steps.pop()) {
      const input = form.getInputNode(CSS.escape(steps.join('.')));
      if (!input?.checkVisibility()) continue;
      form.setFieldError(steps.join('.'), withoutFieldName(message));
      input.focus();
      return;
    }
    setProblem(message);
  }

  async function submit(element: HTMLFormElement): Promise<void> {
    if (isSaving || clashes.length > 0) return;
    setProblem(undefined);
    const unfinished = [...element.querySelectorAll('input')].find(
      ({ validity }) => validity.badInput,
    );
    if (unfinished) return show(UNFINISHED, unfinished.dataset.path?.replace(`${name}-`, ''));
    const [invalid] = Object.entries((await form.validate()).errors);
    if (invalid) return show(String(invalid[1]), invalid[0]);

    const values = form.getValues();
    setSaving(true);
    try {
      const result = await announced(() => options.save(values), options.done);
      base.current = values;
      options.onSaved?.(result);
    } catch (error) {
      const field = error instanceof Refusal ? error.facts.field : undefined;
      if (field === 'expectedVersion') setProblem(CHANGED_MEANWHILE);
      else show(messageOf(error), field && (options.pathOf?.(field) ?? field));
    } finally {
      setSaving(false);
    }
  }

  function dismissProblems(): void {
    setClashes([]);
    setProblem(undefined);
    form.clearErrors();
  }

  function discard(): void {
    base.current = stored;
    form.setValues(stored);
    dismissProblems();
  }

  return {
    form,
    problem,
    isSaving,
    isDirty: hasChanges(),
    hasClash: clashes.length > 0,
    submit,
    discard,
    keepMine: dismissProblems,
  };
}
