import { Button, Text, TextInput, type TextInputProps } from '@mantine/core';
import { graphql } from '../../api/graphql.ts';
import { Refusal } from '../../api/refusal.ts';
import { request } from '../../api/request.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { isAllSaved } from '../../forms/unsaved.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { Can } from '../../session/roles.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { identityOf, type PickedPerson } from './person-picker.tsx';

const SendTest = graphql(`
  mutation SendTest($experience: ID!, $identity: IdentityInput, $to: String, $data: JSON) {
    sendTestMessage(experience: $experience, identity: $identity, to: $to, data: $data) { ok reply }
  }
`);

const ADDRESS_INPUTS: Readonly<Record<string, TextInputProps>> = {
  email: { type: 'email' },
  sms: { type: 'tel', description: 'With its country code, such as +1 415 555 2671.' },
};

export interface Testable {
  readonly id: string;
  readonly vehicle: { readonly channel: string };
}

interface TestProps {
  channel: string;
  person: PickedPerson | null;
  /** Only a mail or a text has an address. */
  send(to: string | null): Promise<{ ok: boolean; reply: string }>;
}

interface ExperienceTestProps extends Pick<TestProps, 'person'> {
  experience: Testable;
  data?: object;
}

export function ExperienceTestButton({ experience, person, data }: ExperienceTestProps) {
  async function send(to: string | null) {
    const variables = { experience: experience.id, identity: identityOf(person), to, data };
    return (await request(SendTest, variables)).sendTestMessage;
  }
  return <TestButton channel={experience.vehicle.channel} person={person} send={send} />;
}

export function TestButton(props: TestProps) {
  const openDialog = useDialog();
  const open = () =>
    isAllSaved('send a test') && openDialog((close) => <TestDialog {...props} onClose={close} />);

  return (
    <Can>
      <Button variant="default" size="xs" onClick={open}>
        Send a test
      </Button>
    </Can>
  );
}

function TestDialog({ channel, person, send, onClose }: TestProps & { onClose(): void }) {
  const address = ADDRESS_INPUTS[channel];
  const editor = useEditor({
    values: { to: '' },
    async save({ to }) {
      const { ok, reply } = await send(address ? to : null);
      if (!ok) throw new Refusal(reply, { code: 'UNAVAILABLE' });
    },
    onSaved: onClose,
    done: 'Test sent',
  });
  const name = person ? `“${person.label}”` : 'the person chosen in the preview';

  return (
    <EditorModal editor={editor} title="Send a test" submitLabel="Send" size="md" onClose={onClose}>
      <Text c="dimmed">
        {channel === 'push'
          ? `It goes to the real browsers of ${name}.`
          : 'It is filled in as in the preview.'}{' '}
        It does not count in the results.
      </Text>
      {address && (
        <TextInput
          {...address}
          label="Send it to"
          data-autofocus
          {...editor.form.getInputProps('to')}
        />
      )}
    </EditorModal>
  );
}
