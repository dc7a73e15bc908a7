import type { Schema } from '../api/graphql.ts';

export const OWNERS: Readonly<Record<Schema<'OwnerKind'>, { label: string; path: string }>> = {
  CAMPAIGN: { label: 'Campaign', path: '/campaigns' },
  JOURNEY: { label: 'Journey', path: '/journeys' },
  BROADCAST: { label: 'Broadcast', path: '/broadcasts' },
  EXPERIENCE: { label: 'Experience', path: '/experiences' },
};

export function pathOfOwner({ kind, id }: { kind: Schema<'OwnerKind'>; id: string }): string {
  return `${OWNERS[kind].path}/${id}`;
}
