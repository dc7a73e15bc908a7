import { Button } from '@mantine/core';
import { Pencil } from 'lucide-react';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { badInput } from '../../api/refusal.ts';
import { request } from '../../api/request.ts';
import { Can } from '../../session/roles.tsx';
import { useAction } from '../../ui/action.ts';
import { confirmThen } from '../../ui/confirm.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { EditPersonDialog, UpdateProfile } from './edit-person-dialog.tsx';
import { EditablePerson } from './values.ts';

const PersonToEdit = graphql(
  `
    query PersonToEdit($identity: IdentityInput!) {
      profile(identity: $identity) { ...EditablePerson }
    }
  `,
  [EditablePerson],
);

interface Props {
  identity: { key: string; value: string };
}

export function EditPersonButton({ identity }: Props) {
  const openDialog = useDialog();
  const edit = useAction(async () => {
    const { profile } = await request(PersonToEdit, { identity });
    if (!profile) throw badInput('identity', 'This person has been erased.');
    openDialog((close) => <EditPersonDialog person={profile} onClose={close} />);
  });

  return (
    <Can>
      <Button variant="default" leftSection={<Pencil size={16} />} onClick={edit.run}>
        Edit
      </Button>
    </Can>
  );
}

const UNSUBSCRIBE = {
  title: 'Unsubscribe them?',
  message: 'They get no more email, and are taken off the mailing lists that Baton keeps.',
  action: 'Unsubscribe',
};

export function UnsubscribeButton({ identity }: Props) {
  const input = { profile: { consent: { email: false } } };
  const unsubscribe = () => mutate(UpdateProfile, { identity, input });

  return (
    <Can>
      <Button
        variant="default"
        size="xs"
        onClick={() => confirmThen(UNSUBSCRIBE, unsubscribe, 'Unsubscribed.')}
      >
        Unsubscribe
      </Button>
    </Can>
  );
}
