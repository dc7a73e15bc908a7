import { createContext, type ReactNode, use } from 'react';
import type { Schema } from '../api/graphql.ts';
import { useSession } from './session.ts';

type Role = Schema<'Role'>;

export const ROLE_NAMES: Readonly<Record<Role, string>> = {
  ADMIN: 'Administrator',
  EDITOR: 'Editor',
  DRAFTER: 'Drafter',
  VIEWER: 'Viewer',
  INGEST: 'Data source',
  WRITE: 'Website',
};

export type Permission = 'edit' | 'administer';

/** The server decides. This only keeps controls that it would refuse off the screen. */
export function useCan(permission: Permission): boolean {
  const role = useSession().caller?.role;
  return role === 'ADMIN' || (role === 'EDITOR' && permission === 'edit');
}

/** True around fields that store nothing, which anyone may then use. */
export const OnlyAsks = createContext(false);

export function Can({ to = 'edit', children }: { to?: Permission; children: ReactNode }) {
  return useCan(to) || use(OnlyAsks) ? children : null;
}
