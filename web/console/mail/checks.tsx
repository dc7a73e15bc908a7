import { Anchor, Group, Stack, Text } from '@mantine/core';
import { CircleAlert, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { graphql, type ResultOf } from '../api/graphql.ts';

export const MailCheck = graphql(`
  fragment MailCheck on MailCheck { code severity message blockId }
`);

export type Check = ResultOf<typeof MailCheck>;
type Severity = Check['severity'];

/** The worst comes first. */
export const SEVERITIES = {
  ERROR: { label: 'Error', color: 'red', icon: CircleAlert },
  WARNING: { label: 'Warning', color: 'yellow', icon: TriangleAlert },
  NOTE: { label: 'Note', color: 'gray', icon: Info },
} as const;

const ORDER = Object.keys(SEVERITIES) as Severity[];

export const worstOf = (checks: readonly Pick<Check, 'severity'>[]) =>
  ORDER.find((severity) => checks.some((check) => check.severity === severity));

export function CheckIcon({ severity }: { severity: Severity }) {
  const { label, color, icon: Icon } = SEVERITIES[severity];
  return (
    <Icon size={16} role="img" aria-label={label} color={`var(--mantine-color-${color}-text)`} />
  );
}

interface CheckListProps {
  checks: readonly Check[];
  /** What leads to the fault. */
  wayTo?(check: Check): ReactNode;
}

export function CheckList({ checks, wayTo }: CheckListProps) {
  const sorted = checks.toSorted((a, b) => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity));

  return (
    <Stack component="ul" gap="xs" m={0} p={0}>
      {sorted.map((check, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: two checks may say the same.
        <Group component="li" key={index} gap="xs" wrap="nowrap" align="flex-start">
          <Group h={20} flex="none">
            <CheckIcon severity={check.severity} />
          </Group>
          <Text style={{ overflowWrap: 'anywhere' }}>
            {check.message}{' '}
            {check.code === 'NO_POSTAL_ADDRESS' ? (
              <Anchor component={Link} to="/settings/brand" target="_blank" underline="always">
                Add one
              </Anchor>
            ) : (
              wayTo?.(check)
            )}
          </Text>
        </Group>
      ))}
    </Stack>
  );
}

/** A link's state that opens the editor of the mail at a form's path. */
export interface MailLink {
  readonly mail: { readonly path: string; readonly block?: string | null };
}

interface ReviewedChecksProps {
  title?: string;
  checks: readonly Check[];
  /** The screen that edits the mail, and the mail's path in its form. */
  editor: { readonly to: string; readonly path: string };
  onLeave(): void;
}

/** For a dialog that comes before a mail goes out. */
export function ReviewedChecks({
  title = 'Checks of the mail',
  checks,
  editor,
  onLeave,
}: ReviewedChecksProps) {
  if (checks.length === 0) return null;

  const wayTo = ({ blockId, severity }: Check) => {
    const state: MailLink = { mail: { path: editor.path, block: blockId } };
    return (
      severity !== 'NOTE' && (
        <Anchor component={Link} to={editor.to} state={state} underline="always" onClick={onLeave}>
          Show me
        </Anchor>
      )
    );
  };
  return (
    <Stack
      gap="xs"
      p="sm"
      role="group"
      aria-label={title}
      bd="1px solid var(--baton-line)"
      bdrs="md"
    >
      <Text fw={600}>{title}</Text>
      <CheckList checks={checks} wayTo={wayTo} />
    </Stack>
  );
}
