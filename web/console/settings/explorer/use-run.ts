import { getOperationAST, parse } from 'graphql';
import { useEffect, useRef, useState } from 'react';
import { subscribeOnce } from '../../api/live.ts';
import { send } from '../../api/request.ts';
import { confirm } from '../../ui/confirm.tsx';

const RESULTS_KEPT = 50;

function kindOf(query: string) {
  try {
    return getOperationAST(parse(query))?.operation;
  } catch {
    // The server says what is wrong with it.
    return undefined;
  }
}

const confirmMutation = () =>
  confirm({
    title: 'Run this mutation?',
    message: 'It changes real data, in your name.',
    action: 'Run it',
  });

/** Runs what was typed. A subscription's results pile up, newest first, until it is stopped. */
export function useRun() {
  const [results, setResults] = useState<unknown[]>([]);
  const [isListening, setListening] = useState(false);
  const unsubscribe = useRef(() => {});
  useEffect(() => () => unsubscribe.current(), []);

  function stop() {
    unsubscribe.current();
    setListening(false);
  }

  async function run(query: string, variables?: Record<string, unknown>) {
    stop();
    const kind = kindOf(query);
    if (kind === 'mutation' && !(await confirmMutation())) return;
    if (kind !== 'subscription') return setResults([await send(query, variables)]);

    const add = (result: unknown) =>
      setResults((earlier) => [result, ...earlier].slice(0, RESULTS_KEPT));
    setResults([]);
    setListening(true);
    unsubscribe.current = subscribeOnce(
      { query, variables },
      {
        next: add,
        error(errors) {
          if (Array.isArray(errors)) add({ errors });
          setListening(false);
        },
        complete: () => setListening(false),
      },
    );
  }

  return { results, isListening, run, stop };
}
