import { attempt } from './kit/attempt.ts';

export const SECOND_MS = 1000;
export const DAY_SECONDS = 86_400;

/** A version 4 UUID. `crypto.randomUUID` is missing from pages that are not served securely. */
export function uuid(): string {
  return 'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, (place) => {
    const [byte = 0] = crypto.getRandomValues(new Uint8Array(1));
    return (place === 'x' ? byte % 16 : 8 + (byte % 4)).toString(16);
  });
}

/** `setTimeout`, for code that must not throw into the page. */
export function later(action: () => unknown, delayMs?: number): number {
  return setTimeout(() => attempt(action), delayMs);
}

/** Listens on the window, without ever throwing into the page. */
export function listen<Type extends keyof WindowEventMap>(
  type: Type | 'visibilitychange',
  listener: (event: WindowEventMap[Type]) => unknown,
): void {
  addEventListener(type as Type, (event) => attempt(() => listener(event)));
}

/** The page's address, with its fragment only where a router keeps the route there. */
export function currentRoute(): string {
  return location.href.replace(/#(?![/!]).*/, '');
}
