import { Button, Text, TextInput } from '@mantine/core';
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

export interface Testable {
  readonly id: string;
  readonly vehicle: { readonly channel: string };
}

interface TestProps {
  experience: Testable;
  person: PickedPerson | null;
  data?: object;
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

function TestDialog({
  experience: { id, vehicle },
  person,
  data,
  onClose,
}: TestProps & { onClose(): void }) {
  const isMail = vehicle.channel === 'email';
  const editor = useEditor({
    values: { to: '' },
    async save({ to }) {
      const variables = {
        experience: id,
        identity: identityOf(person),
        to: isMail ? to : null,
        data,
      };
      const { ok, reply } = (await request(SendTest, variables)).sendTestMessage;
      if (!ok) throw new Refusal(reply, { code: 'UNAVAILABLE' });
    },
    onSaved: onClose,
    done: 'Test sent',
  });
  const name = person ? `“${person.label}”` : 'the person chosen in the preview';

  return (
    <EditorModal editor={editor} title="Send a test" submitLabel="Send" size="md" onClose={onClose}>
      <Text c="dimmed">
        {vehicle.channel === 'push'
          ? `It goes to the real browsers of ${name}.`
          : 'It is filled in as in the preview.'}{' '}
        It does not count in the results.
      </Text>
      {isMail && (
        <TextInput
          type="email"
          label="Send it to"
          data-autofocus
          {...editor.form.getInputProps('to')}
        />
      )}
    </EditorModal>
  );
}
