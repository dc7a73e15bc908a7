import type { Caller } from '../../app/access/permissions.ts';
import type { App } from '../../app/app.ts';

export interface GraphqlContext {
  readonly app: App;
  readonly caller: Caller;
  /** A socket has neither of these two, since its context outlasts an operation. */
  readonly idempotencyKey?: string;
  /** Whether each mutation changed anything, by its name in the answer. */
  readonly changed?: Map<string, boolean>;
}
