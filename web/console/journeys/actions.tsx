import { Button, Menu, TextInput } from '@mantine/core';
import { Ban, Copy, Pencil } from 'lucide-react';
import { useNavigate } from 'react-router';
import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { countOf } from '../format/numbers.ts';
import { EditorModal } from '../forms/editor-modal.tsx';
import { NAME_NEEDED } from '../forms/fields.ts';
import { isAllSaved } from '../forms/unsaved.tsx';
import { useEditor } from '../forms/use-editor.ts';
import { Can } from '../session/roles.tsx';
import { attempt, useAction } from '../ui/action.ts';
import { DeleteItem } from '../ui/actions-menu.tsx';
import { confirmThen } from '../ui/confirm.tsx';
import { useDialog } from '../ui/dialogs.tsx';
import { isRunning, type Summary } from './journey.ts';

export const CreateJourney = graphql(`
  mutation CreateJourney($input: CreateJourneyInput!) { createJourney(input: $input) { id } }
`);

export const UpdateJourney = graphql(`
  mutation UpdateJourney($id: ID!, $input: UpdateJourneyInput!, $version: Int) {
    updateJourney(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

const Pause = graphql(`mutation PauseJourney($id: ID!) { pauseJourney(id: $id) { id } }`);
const Resume = graphql(`mutation ResumeJourney($id: ID!) { resumeJourney(id: $id) { id } }`);
const Stop = graphql(`mutation StopJourney($id: ID!) { stopJourney(id: $id) { id } }`);
const Delete = graphql(`mutation DeleteJourney($id: ID!) { deleteJourney(id: $id) { id } }`);
const Restore = graphql(`mutation RestoreJourney($id: ID!) { restoreJourney(id: $id) { id } }`);

const Duplicate = graphql(`
  mutation DuplicateJourney($id: ID!) { copy: duplicateJourney(id: $id) { id } }
`);

export const restoreJourney = (id: string) => mutate(Restore, { id });

export function PauseButton({ journey: { id, status } }: { journey: Summary }) {
  const isPaused = status === 'PAUSED';
  const { run, isBusy } = useAction(
    (): Promise<unknown> => (isPaused ? mutate(Resume, { id }) : mutate(Pause, { id })),
    isPaused ? 'Resumed' : 'Paused. Everyone stays where they are until you resume it.',
  );
  return (
    <Button variant="default" loading={isBusy} onClick={() => run()}>
      {isPaused ? 'Resume' : 'Pause'}
    </Button>
  );
}

function whatStoppingDoes({ counts: { open } }: Summary): string {
  if (open === 0) return 'Nobody is in it now, and nobody will enter.';
  return `It ends ${countOf(open, 'run')} in progress for good, with any message that is waiting.`;
}

function stop(journey: Summary) {
  const question = {
    title: `Stop “${journey.name}”?`,
    message: `${whatStoppingDoes(journey)} Publishing starts it afresh.`,
    action: 'Stop the journey',
    cancel: 'Keep it',
  };
  return confirmThen(question, () => mutate(Stop, { id: journey.id }), 'Journey stopped');
}

function remove(journey: Summary) {
  const { id, name } = journey;
  const message = isRunning(journey)
    ? `This also stops it. ${whatStoppingDoes(journey)} Restoring brings it back stopped.`
    : 'You can restore it from under the list of journeys.';
  const question = { title: `Delete the journey “${name}”?`, message, action: 'Delete' };
  return confirmThen(question, () => mutate(Delete, { id }), 'Journey deleted');
}

function RenameDialog({ journey, onClose }: { journey: Summary; onClose(): void }) {
  const editor = useEditor({
    values: { name: journey.name, description: journey.description ?? '' },
    validate: { name: NAME_NEEDED },
    save: (input) => mutate(UpdateJourney, { id: journey.id, input }),
    onSaved: onClose,
    done: 'Saved',
  });
  const { form } = editor;

  return (
    <EditorModal editor={editor} title="Rename the journey" size="md" onClose={onClose}>
      <TextInput label="Name" data-autofocus {...form.getInputProps('name')} />
      <TextInput
        label="Description"
        placeholder="Optional"
        {...form.getInputProps('description')}
      />
    </EditorModal>
  );
}

/** The items of a journey's menu. */
export function JourneyItems({ journey }: { journey: Summary }) {
  const navigate = useNavigate();
  const openDialog = useDialog();

  const duplicate = () =>
    isAllSaved('duplicate it') &&
    attempt(async () => {
      const { copy } = await mutate(Duplicate, { id: journey.id });
      await navigate(`/journeys/${copy.id}`);
    }, 'This is the copy. It is a draft.');

  return (
    <>
      <Menu.Item
        leftSection={<Pencil size={16} />}
        onClick={() => openDialog((close) => <RenameDialog journey={journey} onClose={close} />)}
      >
        Rename
      </Menu.Item>
      <Menu.Item leftSection={<Copy size={16} />} onClick={duplicate}>
        Duplicate
      </Menu.Item>
      {isRunning(journey) && (
        <Can>
          <Menu.Item color="red" leftSection={<Ban size={16} />} onClick={() => stop(journey)}>
            Stop
          </Menu.Item>
        </Can>
      )}
      <Can to={journey.status === 'DRAFT' ? 'draft' : 'edit'}>
        <DeleteItem onClick={() => remove(journey)} />
      </Can>
    </>
  );
}
