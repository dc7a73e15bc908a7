import { attempt } from './attempt.ts';

// biome-ignore lint/suspicious/noExplicitAny: each topic has a payload of its own
export type Listener = (topic: string, ...payload: any[]) => void;

/** Call it to unsubscribe. */
export type Subscription = () => void;

export interface Receiver {
  on(pattern: string, listener: Listener): Subscription;
  once(pattern: string, listener: Listener): Subscription;
}

/** `*` is any run of characters, and `:` and `.` are the same separator. */
export function topicPattern(pattern: string): RegExp {
  const source = pattern
    .replace(/[^\w*.:]/g, '\\$&')
    .replace(/[.:]/g, '[.:]')
    .replace(/\*/g, '.*');
  return new RegExp(`^${source}$`);
}

export class Emitter implements Receiver {
  readonly #subscribers = new Set<readonly [RegExp, Listener]>();

  on(pattern: string, listener: Listener): Subscription {
    const subscriber = [topicPattern(pattern), listener] as const;
    this.#subscribers.add(subscriber);
    return () => void this.#subscribers.delete(subscriber);
  }

  once(pattern: string, listener: Listener): Subscription {
    const off = this.on(pattern, (...event) => {
      off();
      return listener(...event);
    });
    return off;
  }

  /** A listener that throws is logged, and stops neither the sender nor the other listeners. */
  emit(topic: string, ...payload: unknown[]): void {
    for (const subscriber of [...this.#subscribers]) {
      const [pattern, listener] = subscriber;
      if (this.#subscribers.has(subscriber) && pattern.test(topic)) {
        attempt(() => listener(topic, ...payload));
      }
    }
  }

  protected clear(): void {
    this.#subscribers.clear();
  }
}
