import { type FormValidateInput, useForm } from '@mantine/form';
import { useEffect, useEffectEvent, useId, useRef, useState } from 'react';
import { messageOf, Refusal } from '../api/refusal.ts';
import { humanize } from '../format/words.ts';
import { announced, type Done } from '../ui/action.ts';
import { UNFINISHED } from './fields.ts';
import { differences, isSame, mergeEdits } from './merge.ts';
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
export const withoutFieldName = (message: string) =>
  message
    .replace(/^"[a-z][\w.]*" (?=is |must |has |needs |comes )/, 'This ')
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
  /** The labels of the fields that changed under the user's hands. */
  const [takenIn, setTakenIn] = useState<string[]>([]);
  const [isSaving, setSaving] = useState(false);
  /** The values that the typing started from. */
  const base = useRef(stored);
  const lastStored = useRef(stored);
  /** The next change of `stored` is this form's save, as the server tidied it. */
  const awaitsOwnEdit = useRef(false);

  const hasChanges = () => !isSame(form.getValues(), base.current);
  useUnsavedWork(hasChanges);

  const takeInStored = useEffectEvent(() => {
    // During a save, a change is most likely this form's own.
    if (isSaving || isSame(stored, lastStored.current)) return;
    const result = mergeEdits(base.current, form.getValues(), stored);
    const changed = awaitsOwnEdit.current ? [] : differences(form.getValues(), result.merged);
    const labels = changed.map(labelOf);
    setTakenIn((earlier) => [...new Set([...earlier, ...labels])]);
    awaitsOwnEdit.current = false;
    base.current = stored;
    lastStored.current = stored;
    form.setValues(result.merged);
    setClashes((earlier) => [...new Set([...earlier, ...result.clashes])]);
    for (const path of result.clashes) form.setFieldError(path, 'Someone else changed this too.');
  });
  useEffect(() => takeInStored());

  /** The input of the field, or of the nearest one that holds it. */
  function nearestInput(field: string) {
    for (const steps = field.split('.'); steps.length > 0; steps.pop()) {
      const path = steps.join('.');
      const input = form.getInputNode(CSS.escape(path)) as HTMLInputElement | null;
      if (input?.checkVisibility()) return { input, path };
    }
    return undefined;
  }

  function labelOf(field: string): string {
    const { input, path = field } = nearestInput(field) ?? {};
    const label = input?.labels?.[0]?.textContent ?? input?.ariaLabel;
    return label ?? humanize(path.slice(path.lastIndexOf('.') + 1));
  }

  /** Beside the field, or failing that, by the button. */
  function show(message: string, field = ''): void {
    const nearest = nearestInput(field);
    if (nearest) form.setFieldError(nearest.path, withoutFieldName(message));
    else setProblem(message);
    nearest?.input.focus();
  }

  async function submit(element: HTMLFormElement): Promise<void> {
    if (isSaving || clashes.length > 0) return;
    setProblem(undefined);
    const unread = [...element.querySelectorAll('input')].find(
      ({ validity }) => validity.badInput || validity.customError,
    );
    if (unread) {
      const message = unread.validity.customError ? unread.validationMessage : UNFINISHED;
      return show(message, unread.dataset.path?.replace(`${name}-`, ''));
    }
    const [invalid] = Object.entries((await form.validate()).errors);
    if (invalid) return show(String(invalid[1]), invalid[0]);

    const values = form.getValues();
    setSaving(true);
    try {
      const result = await announced(() => options.save(values), options.done);
      awaitsOwnEdit.current = !isSame(values, base.current);
      base.current = values;
      setTakenIn([]);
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
    takenIn,
    dismissTakenIn: () => setTakenIn([]),
    submit,
    discard,
    keepMine: dismissProblems,
  };
}
