import { Button, Card, Center, Modal, PasswordInput, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { type SubmitEvent, useState } from 'react';
import { refresh } from '../api/data.ts';
import { messageOf } from '../api/refusal.ts';
import { Brand } from '../shell/brand.tsx';
import { signIn } from './session.ts';

function SignInForm() {
  const [key, setKey] = useState('');
  const [problem, setProblem] = useState<string>();
  const [isBusy, setBusy] = useState(false);

  async function submit(event: SubmitEvent) {
    event.preventDefault();
    if (!key.trim()) return setProblem('Enter your key.');

    setBusy(true);
    await signIn(key).then(refresh, (error) => setProblem(messageOf(error)));
    setBusy(false);
  }

  return (
    <form onSubmit={submit}>
      <Stack>
        <PasswordInput
          label="Key"
          size="md"
          autoComplete="current-password"
          autoFocus
          data-autofocus
          value={key}
          error={problem}
          errorProps={{ role: 'alert' }}
          onChange={({ target }) => {
            setKey(target.value);
            setProblem(undefined);
          }}
        />
        <Button type="submit" size="md" loading={isBusy}>
          Sign in
        </Button>
      </Stack>
    </form>
  );
}

export function SignInPage() {
  useDocumentTitle('Sign in · Baton');

  return (
    <Center component="main" mih="90vh" p="md">
      <Stack w={400} gap="lg" align="center">
        <Brand />
        <Card w="100%" padding="xl" shadow="sm">
          <Title order={1}>Sign in</Title>
          <Text c="dimmed" mt={4} mb="lg">
            Use the key that your administrator made for you.
          </Text>
          <SignInForm />
        </Card>
        <Text size="xs" c="dimmed" ta="center">
          Setting Baton up? The server printed an admin key when it first started.
        </Text>
      </Stack>
    </Center>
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
      <SignInForm />
    </Modal>
  );
}
