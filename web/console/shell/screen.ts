import type { ComponentType } from 'react';
import type { RouteObject } from 'react-router';

/** A route whose code is fetched when it is first opened. The module's default export shows it. */
export function screen(
  path: string,
  load: () => Promise<{ default: ComponentType }>,
  children?: RouteObject[],
): RouteObject {
  return { path, children, lazy: async () => ({ Component: (await load()).default }) };
}
