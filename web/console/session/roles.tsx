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

export const TEAM_ROLES = {
  VIEWER: {
    label: ROLE_NAMES.VIEWER,
    description: 'Sees audiences, campaigns and results, and changes nothing.',
  },
  DRAFTER: {
    label: ROLE_NAMES.DRAFTER,
    description:
      'Builds drafts and asks for approval. Cannot publish, send or change what is live.',
  },
  EDITOR: {
    label: ROLE_NAMES.EDITOR,
    description: 'Publishes, approves, imports files and sees personal data.',
  },
  ADMIN: {
    label: ROLE_NAMES.ADMIN,
    description: 'Also manages users, keys, settings and connections, and erases people.',
  },
};

/** The other roles always have the right to see personal data, or never. */
export const canBeGivenPersonalData = (role: Role) => role === 'VIEWER' || role === 'DRAFTER';

export function rightsInWords({ role, personalData }: { role: Role; personalData: boolean }) {
  const isGiven = personalData && canBeGivenPersonalData(role);
  return ROLE_NAMES[role] + (isGiven ? ', with personal data' : '');
}

export type Permission = 'seePeople' | 'draft' | 'edit' | 'administer';

/** Whether what is shown is live, so that a drafter can only look at it. */
export const IsInEffect = createContext(false);

/** The server decides. This only keeps controls that it would refuse off the screen. */
export function useCan(permission: Permission): boolean {
  const { role, personalData = false } = useSession().caller ?? {};
  const isInEffect = use(IsInEffect);
  if (permission === 'seePeople') return personalData;
  if (role === 'DRAFTER') return permission === 'draft' && !isInEffect;
  return role === 'ADMIN' || (role === 'EDITOR' && permission !== 'administer');
}

/** True around fields that store nothing, which anyone may then use. */
export const OnlyAsks = createContext(false);

export function Can({ to = 'edit', children }: { to?: Permission; children: ReactNode }) {
  return useCan(to) || use(OnlyAsks) ? children : null;
}
