import { useWindowEvent } from '@mantine/hooks';
import { notifications } from '@mantine/notifications';
import { useEffect, useEffectEvent } from 'react';
import { useBlocker } from 'react-router';
import { confirm } from '../ui/confirm.tsx';

const checks = new Set<() => boolean>();

const hasUnsavedWork = () => [...checks].some((check) => check());

/** While `isUnsaved` holds, leaving the page asks first. */
export function useUnsavedWork(isUnsaved: () => boolean): void {
  const check = useEffectEvent(isUnsaved);

  useEffect(() => {
    const entry = () => check();
    checks.add(entry);
    return () => void checks.delete(entry);
  }, []);
}

export function confirmDiscard(): Promise<boolean> {
  return confirm({
    title: 'Discard your changes?',
    message: 'What you typed has not been saved.',
    action: 'Discard',
    cancel: 'Keep editing',
  });
}

/** For what acts on the saved version, which would not be the one on the screen. */
export function isAllSaved(inOrderTo: string): boolean {
  if (!hasUnsavedWork()) return true;
  notifications.show({ color: 'yellow', message: `Save your changes first, then ${inOrderTo}.` });
  return false;
}

export async function mayLeave(): Promise<boolean> {
  return !hasUnsavedWork() || confirmDiscard();
}

/** The router allows one blocker, so this one stands for every form. */
export function LeaveGuard() {
  const blocker = useBlocker(
    ({ currentLocation, nextLocation }) =>
      currentLocation.pathname !== nextLocation.pathname && hasUnsavedWork(),
  );

  useEffect(() => {
    if (blocker.state !== 'blocked') return;
    void confirmDiscard().then((isSure) => (isSure ? blocker.proceed() : blocker.reset()));
  }, [blocker]);

  useWindowEvent('beforeunload', (event) => hasUnsavedWork() && event.preventDefault());
  return null;
}
