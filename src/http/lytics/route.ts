import type { z } from 'zod';
import type { Caller, Permission } from '../../app/access/permissions.ts';
import type { App } from '../../app/app.ts';
import type { Param } from './params.ts';

type Params = Readonly<Record<string, Param<unknown>>>;

/** How a route's body is read. */
export interface Body<Value> {
  readonly shape: z.ZodType<Value>;
  /** A key under which the whole body may be nested, as in `{"experience": {…}}`. */
  readonly wrapper?: string;
  /** A body that is not JSON is FilterQL, and stands for `{"segment_ql": …, "upsert": true}`. */
  readonly takesFilter?: true;
  /** Another media type that is taken. */
  readonly alsoAs?: string;
}

/** What the OpenAPI document says of a route. */
export interface Operation {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** In OpenAPI's form. `{value}` is the rest of the path, so it may be long and hold slashes. */
  readonly path: string;
  readonly summary: string;
  readonly query?: Params;
  readonly body?: Body<unknown>;
  /** The first is the usual one. */
  readonly statuses?: readonly number[];
  /** The shape of the envelope's `data`. */
  readonly data?: z.ZodType;
  /** What the envelope has beside `data`. */
  readonly beside?: z.ZodRawShape;
  /** The reply, where it has no envelope. */
  readonly bare?: { readonly mediaType: string; readonly shape?: z.ZodType };
  readonly tokenIsOptional?: true;
}

export interface Call<Query = Record<string, unknown>, Sent = unknown> {
  readonly app: App;
  readonly caller: Caller;
  readonly path: Readonly<Record<'id' | 'table' | 'field' | 'value', string>>;
  readonly query: Query;
  readonly body: Sent;
  /** Adds keys to the envelope. */
  beside(more: object): void;
  /** Says in the envelope's `warnings` what was ignored, or looks like a mistake. */
  warn(...messages: readonly string[]): void;
  setStatus(status: number): void;
}

export interface Route extends Operation {
  /** Lytics' names for the fields that the use cases name in a refusal. */
  readonly fieldNames?: Readonly<Record<string, string>>;
  /** Unless it is given, a GET needs `read` and any other method `edit`. */
  readonly permission?: Permission;
  handle(call: Call): unknown;
}

export type Values<P extends Params> = { readonly [Name in keyof P]: ReturnType<P[Name]['read']> };

/** Ties a handler's input and answer to the declared shapes. */
export function route<P extends Params, Sent = undefined, Data = void>(
  declared: Omit<Route, 'query' | 'body' | 'data' | 'handle'> & {
    readonly query?: P;
    readonly body?: Body<Sent>;
    readonly data?: z.ZodType<Data>;
    handle(call: Call<Values<P>, Sent>): NoInfer<Data> | Promise<NoInfer<Data>>;
  },
): Route {
  return declared as Route;
}
