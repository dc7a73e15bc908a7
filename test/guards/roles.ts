/** `+PEOPLE` is the right to see personal data, which the tables name as they name a role. */
export const ROLES = [
  'ADMIN',
  'EDITOR',
  'DRAFTER+PEOPLE',
  'DRAFTER',
  'VIEWER+PEOPLE',
  'VIEWER',
  'INGEST',
  'WRITE',
];

export function isAmong(role: string, allowed: string[] = []): boolean {
  return role.split('+').some((part) => allowed.includes(part));
}

export const seesPeople = (role: string) => isAmong(role, ['ADMIN', 'EDITOR', 'PEOPLE']);
