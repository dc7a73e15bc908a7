import { Alert, Button, Text } from '@mantine/core';
import { TriangleAlert } from 'lucide-react';
import { mutate } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { Can } from '../session/roles.tsx';
import { useAction } from '../ui/action.ts';

export const WarningDetail = graphql(`
  fragment WarningDetail on Warning {
    code message reachesNobody subject { kind id } remedy { description action }
  }
`);

const ApplyRemedy = graphql(`
  mutation ApplyRemedy($subject: ID!, $code: WarningCode!) {
    applyRemedy(subject: $subject, code: $code)
  }
`);

type Warning = ResultOf<typeof WarningDetail>;

interface WarningsProps {
  warnings: readonly Warning[];
  /** Shows only those about the object with this id. */
  about?: string;
  /** For a column of the board. */
  isCompact?: boolean;
}

export function Warnings({ warnings, about, isCompact }: WarningsProps) {
  return warnings
    .filter(({ subject }) => about === undefined || subject.id === about)
    .map((warning) => (
      <WarningAlert
        key={warning.subject.id + warning.code}
        warning={warning}
        isCompact={isCompact}
      />
    ));
}

function WarningAlert({ warning, isCompact }: { warning: Warning; isCompact?: boolean }) {
  const { code, subject, message, remedy } = warning;
  const { run, isBusy } = useAction(
    () => mutate(ApplyRemedy, { subject: subject.id, code }),
    'The campaign is changed',
  );
  const size = isCompact ? 'xs' : 'sm';

  return (
    <Alert
      role="note"
      color="yellow"
      p={isCompact ? 'xs' : 'md'}
      icon={!isCompact && <TriangleAlert size={18} />}
    >
      <Text size={size} fw={500}>
        {message}
      </Text>
      <Text size={size} mt={4}>
        {remedy.description}
      </Text>
      {remedy.action && (
        <Can>
          <Button variant="default" size="xs" mt="xs" loading={isBusy} onClick={() => run()}>
            {remedy.action}
          </Button>
        </Can>
      )}
    </Alert>
  );
}
