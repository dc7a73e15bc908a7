import { Alert } from '@mantine/core';
import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { IsInEffect } from './roles.tsx';
import { useSession } from './session.ts';

const WhyInEffect = graphql(`query WhyInEffect($id: ID!) { whyInEffect(id: $id) }`);

/** Tells a drafter before they type that an object is live, and locks the forms within. */
export function LockedIfLive({ id, children }: { id: string | undefined; children: ReactNode }) {
  const enabled = useSession().caller?.role === 'DRAFTER' && id !== undefined;
  const { data } = useData(WhyInEffect, { id: id ?? '' }, { enabled });
  const why = enabled && data?.whyInEffect;

  return (
    <IsInEffect value={Boolean(why)}>
      {why && (
        <Alert color="gray" icon={<Lock size={18} />} role="note">
          {why} Only an editor can change it.
        </Alert>
      )}
      {children}
    </IsInEffect>
  );
}
