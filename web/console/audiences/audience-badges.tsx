import { Badge } from '@mantine/core';
import type { Audience } from './audience.ts';

export function AudienceBadges({ kind, expiredAt }: Pick<Audience, 'kind' | 'expiredAt'>) {
  const isGenerated = !['CUSTOM', 'MANAGED', 'LOOKALIKE'].includes(kind);
  return (
    <>
      {kind === 'LOOKALIKE' && <Badge>Lookalike</Badge>}
      {isGenerated && <Badge color="gray">Made by a campaign</Badge>}
      {expiredAt && <Badge color="yellow">Expired</Badge>}
    </>
  );
}
