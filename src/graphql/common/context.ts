import type { Caller } from '../../app/access/permissions.ts';
import type { App } from '../../app/app.ts';

export interface GraphqlContext {
  readonly app: App;
  readonly caller: Caller;
}
