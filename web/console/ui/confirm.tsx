import { Text } from '@mantine/core';
import { modals } from '@mantine/modals';
import type { ReactNode } from 'react';
import { attempt, type Done } from './action.ts';

interface Question {
  readonly title: string;
  /** What will happen, and whether it can be undone. */
  readonly message: ReactNode;
  /** The verb on the red button. */
  readonly action: string;
  readonly cancel?: string;
}

export function confirm({ title, message, action, cancel = 'Cancel' }: Question): Promise<boolean> {
  return new Promise((resolve) => {
    modals.openConfirmModal({
      title,
      centered: true,
      children: <Text component="div">{message}</Text>,
      labels: { confirm: action, cancel },
      confirmProps: { color: 'red' },
      cancelProps: { 'data-autofocus': true },
      onConfirm: () => resolve(true),
      onClose: () => resolve(false),
    });
  });
}

/** Asks first, and then does something destructive. */
export async function confirmThen<Result>(
  question: Question,
  work: () => Promise<Result>,
  done?: Done<Result>,
) {
  if (await confirm(question)) await attempt(work, done);
}
