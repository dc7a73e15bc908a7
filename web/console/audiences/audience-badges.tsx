import { Badge } from '@mantine/core';
import type { Audience } from './audience.ts';

export function AudienceBadges({
  kind,
  isFixed,
  expiredAt,
}: Pick<Audience, 'kind' | 'isFixed' | 'expiredAt'>) {
  const isGenerated = !['CUSTOM', 'MANAGED', 'LOOKALIKE'].includes(kind);
  return (
    <>
      {kind === 'LOOKALIKE' && <Badge>Lookalike</Badge>}
      {isFixed && <Badge color="gray">Fixed list</Badge>}
      {isGenerated && <Badge color="gray">Made by a campaign</Badge>}
      {expiredAt && <Badge color="yellow">Expired</Badge>}
    </>
  );
}
