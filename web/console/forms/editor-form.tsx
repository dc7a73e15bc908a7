import { Alert, Box, Button, Fieldset, Group, Stack, Text } from '@mantine/core';
import { CircleAlert, GitMerge } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Permission, useCan } from '../session/roles.tsx';
import classes from './editor-form.module.css';
import type { Editor } from './use-editor.ts';

type EditorState = Omit<Editor<object>, 'form'>;

export interface EditorFormProps {
  editor: EditorState;
  submitLabel?: string;
  /** False holds the button back, while something that the user should see first is loading. */
  isReady?: boolean;
  /** Beside the buttons, in place of the word on unsaved changes. */
  note?: ReactNode;
  /** Without it, the fields are shown but cannot be changed. */
  needs?: Permission;
  /** Gives the form a Cancel button, as a dialog has. */
  onCancel?(): void;
  /** It is a small part of its page, so its buttons get no bar. */
  isInline?: boolean;
  children: ReactNode;
}

export function EditorForm(props: EditorFormProps) {
  const {
    editor,
    submitLabel = 'Save',
    needs = 'draft',
    isReady = true,
    onCancel,
    children,
  } = props;
  const mayEdit = useCan(needs);
  const bar = onCancel ? classes.dialogBar : classes.bar;

  return (
    <form
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        // React would carry it out of a dialog, to a form behind it.
        event.stopPropagation();
        void editor.submit(event.currentTarget);
      }}
    >
      <Fieldset variant="unstyled" disabled={!mayEdit} miw={0}>
        <Stack>{children}</Stack>
      </Fieldset>
      {mayEdit && (
        <Stack gap="xs" mt="lg" className={props.isInline ? undefined : bar} data-sticky-bar>
          <EditorNotices editor={editor} />
          <Group justify="flex-end" gap="xs">
            {props.note && <Box flex="1 1 240px">{props.note}</Box>}
            {editor.isDirty && !onCancel && !props.note && (
              <Text c="dimmed" mr="auto">
                You have unsaved changes.
              </Text>
            )}
            {onCancel && (
              <Button variant="default" onClick={onCancel}>
                Cancel
              </Button>
            )}
            <Button type="submit" loading={editor.isSaving} disabled={editor.hasClash || !isReady}>
              {submitLabel}
            </Button>
          </Group>
        </Stack>
      )}
    </form>
  );
}

/** What others have changed meanwhile, and why a save did not go through. */
export function EditorNotices({ editor }: { editor: EditorState }) {
  return (
    <>
      <TakenIn editor={editor} />
      <Problems editor={editor} />
    </>
  );
}

function TakenIn({ editor: { takenIn, dismissTakenIn } }: { editor: EditorState }) {
  if (takenIn.length === 0) return null;
  return (
    <Alert
      color="yellow"
      icon={<GitMerge size={18} />}
      title="This was changed while you had it open"
      withCloseButton
      closeButtonLabel="Dismiss"
      onClose={dismissTakenIn}
    >
      You now see the new version of: {takenIn.join(', ')}. Look it over before you save.
    </Alert>
  );
}

function Problems({ editor }: { editor: EditorState }) {
  if (editor.hasClash) {
    return (
      <Alert color="yellow" icon={<GitMerge size={18} />} title="Someone else changed this too">
        You both changed the same thing. What you typed is still here.
        <Group gap="xs" mt="xs">
          <Button size="xs" variant="default" onClick={editor.keepMine}>
            Keep my changes
          </Button>
          <Button size="xs" variant="default" onClick={editor.discard}>
            Discard mine and show theirs
          </Button>
        </Group>
      </Alert>
    );
  }
  if (!editor.problem) return null;
  return (
    <Alert color="red" icon={<CircleAlert size={18} />}>
      {editor.problem}
    </Alert>
  );
}
