import { Button, Skeleton, Stack, Text, ThemeIcon } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert, Inbox, type LucideIcon, SearchX } from 'lucide-react';
import { createContext, type ReactNode } from 'react';
import { Link } from 'react-router';
import { messageOf } from '../api/refusal.ts';

export function Loading() {
  return (
    <Stack role="status" aria-label="Loading" aria-busy gap="sm" p="md">
      <Skeleton height={20} width="30%" />
      <Skeleton height={44} />
      <Skeleton height={44} />
    </Stack>
  );
}

interface EmptyProps {
  icon?: LucideIcon;
  title: string;
  /** What would be here, and how it gets here. */
  children?: ReactNode;
  action?: ReactNode;
}

export function Empty({ icon: Icon = Inbox, title, children, action }: EmptyProps) {
  return (
    <Stack align="center" gap={6} py={48} px="md" ta="center">
      <ThemeIcon variant="light" size={44} radius="xl" mb={6}>
        <Icon size={22} />
      </ThemeIcon>
      <Text size="md" fw={600}>
        {title}
      </Text>
      <Text c="dimmed" maw={440} mb="xs">
        {children}
      </Text>
      {action}
    </Stack>
  );
}

export function Failed({ error, retry }: { error: unknown; retry(): unknown }) {
  const action = (
    <Button variant="default" onClick={() => retry()}>
      Try again
    </Button>
  );
  return (
    <div role="alert">
      <Empty icon={CircleAlert} title="This could not be loaded" action={action}>
        {messageOf(error)}
      </Empty>
    </div>
  );
}

export function NotFound({ what }: { what: string }) {
  useDocumentTitle('Not found · Baton');
  const action = (
    <Button component={Link} to="/" variant="default">
      Go to the start
    </Button>
  );
  return (
    <Empty icon={SearchX} title={`There is no such ${what}`} action={action}>
      It may have been deleted, or the link may be wrong.
    </Empty>
  );
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  children(data: Data): ReactNode;
}

/** Whether what is shown still answers the question before, while the new answer is on its way. */
export const IsOutdated = createContext(false);

/** A refresh that fails leaves the last answer on screen, and any form in it. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>) {
  if (query.data !== undefined) {
    return <IsOutdated value={query.isPlaceholderData}>{children(query.data)}</IsOutdated>;
  }
  return query.isError ? <Failed error={query.error} retry={query.refetch} /> : <Loading />;
}
