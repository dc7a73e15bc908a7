import { type DocumentNode, getOperationAST } from 'graphql';

/** For each piece of watched work, whether each of its mutations may have changed something. */
const watches = new Set<boolean[]>();

/** Takes what the server says of an operation that starts now. Where it says nothing, that is a change. */
export function outcomeListener(operation: DocumentNode) {
  const listening = getOperationAST(operation)?.operation === 'mutation' ? [...watches] : [];

  return (changed?: Readonly<Record<string, boolean>>): void => {
    const hasChanged = !changed || Object.values(changed).includes(true);
    for (const outcomes of listening) outcomes.push(hasChanged);
  };
}

/** Runs work, and tells if the server said of all its mutations that they changed nothing. */
export async function withOutcome<Result>(work: () => Promise<Result>) {
  const outcomes: boolean[] = [];
  watches.add(outcomes);
  try {
    const result = await work();
    return { result, changedNothing: outcomes.length > 0 && !outcomes.includes(true) };
  } finally {
    watches.delete(outcomes);
  }
}
