import { Badge, NavLink } from '@mantine/core';
import { BadgeCheck } from 'lucide-react';
import { Link, useMatch } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';

const Counts = graphql(`
  query ApprovalCounts {
    all: approvals(first: 0) { totalCount }
    waiting: approvals(first: 0, status: WAITING) { totalCount }
  }
`);

/** It joins the navigation with the first request, since a team without drafters has none. */
export function ApprovalsLink({ className }: { className?: string }) {
  const { data } = useData(Counts);
  const isCurrent = useMatch('/approvals') !== null;
  if (!data?.all.totalCount) return null;

  const waiting = data.waiting.totalCount;
  return (
    <NavLink
      component={Link}
      to="/approvals"
      label="Approvals"
      leftSection={<BadgeCheck size={18} />}
      rightSection={waiting > 0 && <Badge color="yellow">{waiting}</Badge>}
      aria-current={isCurrent ? 'page' : undefined}
      className={className}
    />
  );
}
