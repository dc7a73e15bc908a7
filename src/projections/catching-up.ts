import { Refusal } from '../domain/common/refusal.ts';

/** Thrown at whoever asks for a read model that is still catching up with the log. */
export class CatchingUp extends Refusal {
  constructor(
    model: string,
    readonly ended: () => Promise<void>,
  ) {
    super(`Baton's read model "${model}" is catching up with the log.`, { code: 'UNAVAILABLE' });
  }
}

/** Runs work that is safe to repeat, and waits for any read model that it turns out to need. */
export async function whenCurrent<T>(work: () => T | Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof CatchingUp)) throw error;
      await error.ended();
    }
  }
}
