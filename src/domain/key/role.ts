import { badInput } from '../common/refusal.ts';

/** The roles that can use the console, the highest first. */
export const TEAM_ROLES = ['ADMIN', 'EDITOR', 'DRAFTER', 'VIEWER'] as const;
export const ROLES = [...TEAM_ROLES, 'INGEST', 'WRITE'] as const;
export type Role = (typeof ROLES)[number];

/** What a key or a user may do. */
export interface Rights {
  readonly role: Role;
  /** They may see and download what is known of single people. */
  readonly personalData: boolean;
}

/** Whoever can publish can have people's data sent anywhere, so it cannot be kept from them. */
export function rightsOf(role: Role, personalData?: boolean | null): Rights {
  if (role === 'DRAFTER' || role === 'VIEWER') return { role, personalData: personalData ?? false };

  const fixed = role === 'ADMIN' || role === 'EDITOR';
  if ((personalData ?? fixed) === fixed) return { role, personalData: fixed };
  const how = fixed ? 'always sees' : 'never sees';
  throw badInput('personalData', `The role ${role} ${how} personal data.`);
}
