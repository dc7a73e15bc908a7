import { PasswordInput, Text } from '@mantine/core';
import { modals } from '@mantine/modals';
import { notify } from '../ui/action.ts';
import { DoorForm, PASSWORD_RULE } from './door.tsx';
import { changePassword } from './session.ts';

export function openPasswordDialog(): void {
  async function submit(typed: (name: string) => string) {
    await changePassword(typed('current'), typed('password'));
    modals.close(id);
    notify('Password changed');
  }

  const id = modals.open({
    title: 'Change your password',
    children: (
      <DoorForm submitLabel="Change it" submit={submit}>
        <Text c="dimmed">This signs you out everywhere else.</Text>
        <PasswordInput
          label="Present password"
          name="current"
          autoComplete="current-password"
          data-autofocus
        />
        <PasswordInput
          label="New password"
          description={PASSWORD_RULE}
          name="password"
          autoComplete="new-password"
        />
      </DoorForm>
    ),
  });
}
