import { Alert, Button, Card, Center, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { type ReactNode, type SubmitEvent, useState } from 'react';
import { messageOf } from '../api/refusal.ts';
import { Brand } from '../shell/brand.tsx';

export const PASSWORD_RULE = 'At least 12 characters. A few unrelated words make a good one.';

interface DoorProps {
  title: string;
  /** Under the card. */
  footnote?: string | false;
  children: ReactNode;
}

/** A page for someone who is not signed in. */
export function Door({ title, footnote, children }: DoorProps) {
  useDocumentTitle(`${title} · Baton`);

  return (
    <Center component="main" mih="90vh" p="md">
      <Stack w={400} gap="lg" align="center">
        <Brand />
        <Card w="100%" padding="xl" shadow="sm">
          <Title order={1} mb="md">
            {title}
          </Title>
          {children}
        </Card>
        {footnote && (
          <Text size="xs" c="dimmed" ta="center">
            {footnote}
          </Text>
        )}
      </Stack>
    </Center>
  );
}

interface DoorFormProps {
  submitLabel: string;
  /** Gets each input's value by its name. */
  submit(typed: (name: string) => string): Promise<unknown>;
  children: ReactNode;
}

/** Its inputs are the browser's own, so that a password manager can fill them in. */
export function DoorForm({ submitLabel, submit, children }: DoorFormProps) {
  const [problem, setProblem] = useState<string>();
  const [isBusy, setBusy] = useState(false);

  async function onSubmit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    const values = new FormData(event.currentTarget);
    setBusy(true);
    await submit((name) => String(values.get(name) ?? '')).catch((error) =>
      setProblem(messageOf(error)),
    );
    setBusy(false);
  }

  return (
    <form noValidate onSubmit={onSubmit} onChange={() => setProblem(undefined)}>
      <Stack>
        {children}
        {problem && (
          <Alert color="red" p="xs">
            {problem}
          </Alert>
        )}
        <Button type="submit" size="md" loading={isBusy}>
          {submitLabel}
        </Button>
      </Stack>
    </form>
  );
}
