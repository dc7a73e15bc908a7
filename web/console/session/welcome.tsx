import { Alert, Button, PasswordInput, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { useLocation } from 'react-router';
import { messageOf } from '../api/refusal.ts';
import { Loading } from '../ui/states.tsx';
import { Door, DoorForm, PASSWORD_RULE } from './door.tsx';
import { callSession, redeemLink } from './session.ts';

interface LinkOwner {
  readonly email: string;
  readonly name: string;
  readonly isNew: boolean;
}

/** Where an invitation, or a link to reset a password, leads. */
export function WelcomePage() {
  const token = useLocation().hash.slice(1);
  const { data: owner, error } = useQuery({
    queryKey: ['link', token],
    queryFn: () => callSession<LinkOwner>('POST', '/link', { token }),
    refetchOnWindowFocus: false,
  });

  if (error) {
    return (
      <Door title="This link does not work">
        <Alert color="red" mb="md">
          {messageOf(error)}
        </Alert>
        <Button component="a" href="/" variant="default">
          Go to sign in
        </Button>
      </Door>
    );
  }
  if (!owner) return <Loading />;

  const { email, name, isNew } = owner;
  return (
    <Door title={isNew ? 'Welcome to Baton' : 'Choose a new password'}>
      <DoorForm
        submitLabel="Save and sign in"
        submit={async (typed) => {
          await redeemLink(token, typed('password'), typed('name'));
          location.replace('/');
        }}
      >
        <TextInput
          size="md"
          label="Email address"
          value={email}
          readOnly
          variant="filled"
          autoComplete="username"
        />
        {isNew && (
          <TextInput
            size="md"
            label="Your name"
            description="History shows it beside your changes."
            name="name"
            defaultValue={name === email ? '' : name}
            autoComplete="name"
          />
        )}
        <PasswordInput
          size="md"
          label="New password"
          description={PASSWORD_RULE}
          name="password"
          autoComplete="new-password"
        />
      </DoorForm>
    </Door>
  );
}
