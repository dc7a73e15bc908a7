import {
  Alert,
  Anchor,
  Button,
  Divider,
  Group,
  Modal,
  PasswordInput,
  Stack,
  Text,
  TextInput,
} from '@mantine/core';
import { useState } from 'react';
import { useLocation } from 'react-router';
import { refresh } from '../api/data.ts';
import { badInput } from '../api/refusal.ts';
import { Door, DoorForm } from './door.tsx';
import { callSession, signInWithKey, signInWithPassword, useSession } from './session.ts';

const SSO_PROBLEMS = new Map([
  ['uninvited', 'You have not been invited to this Baton. Ask an administrator.'],
  ['unverified', 'Your provider did not say that your email address is verified.'],
  [
    'other-account',
    'Your address belongs to another account at your provider. Ask an administrator to remove you and invite you again.',
  ],
  ['expired', 'That took too long, or began in another browser or at another address. Try again.'],
  [
    'provider',
    "Single sign-on did not go through. If that happens again, the server's log says why.",
  ],
]);

const FIRST = { size: 'md', autoFocus: true, 'data-autofocus': true } as const;

function filled(value: string, noun: string): string {
  if (value.trim()) return value;
  throw badInput(noun, `Enter your ${noun}.`);
}

const EmailInput = () => (
  <TextInput {...FIRST} label="Email address" name="email" type="email" autoComplete="username" />
);

function KeyForm() {
  return (
    <DoorForm
      submitLabel="Sign in"
      submit={async (typed) => signInWithKey(filled(typed('key'), 'key')).then(refresh)}
    >
      <Text c="dimmed">Use the key that your administrator made for you.</Text>
      <PasswordInput {...FIRST} label="Key" name="key" autoComplete="current-password" />
    </DoorForm>
  );
}

function PasswordForm() {
  return (
    <DoorForm
      submitLabel="Sign in"
      submit={async (typed) =>
        signInWithPassword(
          filled(typed('email'), 'address'),
          filled(typed('password'), 'password'),
        ).then(refresh)
      }
    >
      <EmailInput />
      <PasswordInput size="md" label="Password" name="password" autoComplete="current-password" />
    </DoorForm>
  );
}

function ResetForm() {
  const [isAsked, setAsked] = useState(false);
  if (!useSession().ways?.resetByMail) {
    return (
      <Text>
        This Baton cannot send mail. Ask an administrator for a link to set a new password.
      </Text>
    );
  }
  if (isAsked) {
    return (
      <Text role="status">
        If that address has a password here, a link is on its way. If none comes, ask an
        administrator for one.
      </Text>
    );
  }
  return (
    <DoorForm
      submitLabel="Mail me a link"
      submit={async (typed) => {
        await callSession('POST', '/reset', { email: filled(typed('email'), 'address') });
        setAsked(true);
      }}
    >
      <EmailInput />
    </DoorForm>
  );
}

/** Over unsaved work, the provider's page opens in another tab. */
function SignInForms({ keepsPage = false }) {
  const { ways, caller } = useSession();
  const { pathname, search } = useLocation();
  const isForUsers = Boolean(ways?.hasUsers || ways?.singleSignOn);
  const [chosen, setForm] = useState<'user' | 'key' | 'reset'>();
  const form = chosen ?? (isForUsers && !caller?.keyId ? 'user' : 'key');

  const switchTo = (next: typeof form, label: string) => (
    <Anchor component="button" type="button" underline="always" onClick={() => setForm(next)}>
      {label}
    </Anchor>
  );
  if (form !== 'user') {
    return (
      <Stack>
        {form === 'key' ? <KeyForm /> : <ResetForm />}
        {isForUsers &&
          switchTo('user', form === 'key' ? 'Sign in as yourself' : 'Back to signing in')}
      </Stack>
    );
  }

  const to = search.includes('sso=') ? pathname : pathname + search;
  return (
    <Stack>
      {ways?.singleSignOn && (
        <Button
          component="a"
          href={`/session/sso?${new URLSearchParams({ to })}`}
          target={keepsPage ? '_blank' : undefined}
          size="md"
          variant={ways.password ? 'default' : 'filled'}
        >
          Continue with single sign-on
        </Button>
      )}
      {ways?.singleSignOn && ways.password && <Divider label="or" />}
      {ways?.password && <PasswordForm />}
      <Group justify={ways?.password ? 'space-between' : 'center'}>
        {ways?.password && switchTo('reset', 'Forgot your password?')}
        {switchTo('key', 'Use a key')}
      </Group>
    </Stack>
  );
}

export function SignInPage() {
  const { ways } = useSession();
  const problem = SSO_PROBLEMS.get(new URLSearchParams(useLocation().search).get('sso') ?? '');

  return (
    <Door
      title="Sign in"
      footnote={
        !ways?.hasUsers &&
        'Setting Baton up? The server printed an admin key when it first started.'
      }
    >
      {problem && (
        <Alert color="red" mb="md">
          {problem}
        </Alert>
      )}
      <SignInForms />
    </Door>
  );
}

export function SessionEnded({ opened }: { opened: boolean }) {
  return (
    <Modal
      opened={opened}
      onClose={() => {}}
      withCloseButton={false}
      title="Your session has ended"
      zIndex={400}
      overlayProps={{ color: 'var(--mantine-color-body)', backgroundOpacity: 1 }}
      centered
    >
      <Text c="dimmed" mb="md">
        Sign in again to carry on. Nothing that you typed is lost.
      </Text>
      <SignInForms keepsPage />
    </Modal>
  );
}
