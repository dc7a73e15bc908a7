export function report(error: unknown): void {
  console.error('[baton]', error);
}

/** Runs code whose failure, now or in the promise it returns, must not reach its caller. */
export function attempt(action: () => unknown): unknown {
  try {
    const result = action();
    return result instanceof Promise ? result.catch(report) : result;
  } catch (error) {
    return report(error);
  }
}
