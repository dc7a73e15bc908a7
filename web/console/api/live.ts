import { createClient } from 'graphql-ws';
import { useEffect, useEffectEvent, useState } from 'react';
import { checkSession, useSession } from '../session/session.ts';
import { refresh } from './data.ts';
import type { Operation } from './graphql.ts';
import { textOf } from './request.ts';

const RETRY_MS = 2000;

const socket = createClient({
  url: `${location.origin.replace('http', 'ws')}/graphql`,
  keepAlive: 30_000,
  // Each subscription retries by itself, whatever ended it.
  retryAttempts: 0,
});

/** A subscription that is not taken up again once it ends. */
export const subscribeOnce = socket.subscribe;

/** Calls `onData` with each result, for as long as the component is shown. */
export function useSubscription<Result, Variables extends Record<string, unknown>>(
  subscription: Operation<Result, Variables>,
  variables: NoInfer<Variables>,
  onData: (data: Result) => void,
): void {
  const { hasEnded } = useSession();
  const handle = useEffectEvent(onData);
  const payload = JSON.stringify({ query: textOf(subscription), variables });

  useEffect(() => {
    if (hasEnded) return;
    let isWanted = true;
    let unsubscribe = () => {};

    function subscribe() {
      if (!isWanted) return;
      unsubscribe = socket.subscribe<Result>(JSON.parse(payload), {
        next({ data, errors }) {
          if (data) handle(data);
          if (errors) void refresh();
        },
        error: () => setTimeout(subscribe, RETRY_MS),
        complete: () => setTimeout(subscribe, RETRY_MS),
      });
    }

    subscribe();
    return () => {
      isWanted = false;
      unsubscribe();
    };
  }, [payload, hasEnded]);
}

const FORBIDDEN = 4403;
const CLOSED_ON_PURPOSE = 1000;

/** Whether changes may be passing unseen. What was missed is fetched on reconnecting. */
export function useIsOffline(): boolean {
  const [isOffline, setOffline] = useState(false);

  useEffect(() => {
    const stops = [
      socket.on('connected', () => {
        setOffline(false);
        void refresh();
      }),
      socket.on('closed', (event) => {
        const { code } = event as CloseEvent;
        setOffline(code !== CLOSED_ON_PURPOSE);
        // The session has ended, or has other rights. If the check fails, the next try tells.
        if (code === FORBIDDEN) checkSession().catch(() => {});
      }),
    ];
    return () => {
      for (const stop of stops) stop();
    };
  }, []);
  return isOffline;
}
