import { Alert, Button, Text } from '@mantine/core';
import { TriangleAlert } from 'lucide-react';
import { mutate } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { Can } from '../session/roles.tsx';
import { confirmThen } from '../ui/confirm.tsx';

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

/** A remedy names experiences and stages, so it may need several lines. */
const WRAPPING = {
  root: { height: 'auto', paddingBlock: 6 },
  label: { whiteSpace: 'normal', overflowWrap: 'anywhere', textAlign: 'left', lineHeight: 1.35 },
} as const;

type Warning = ResultOf<typeof WarningDetail>;

export function Warnings({ warnings }: { warnings: readonly Warning[] }) {
  return warnings.map((warning) => (
    <WarningAlert key={warning.subject.id + warning.code} warning={warning} />
  ));
}

function WarningAlert({ warning: { code, subject, message, remedy } }: { warning: Warning }) {
  const mend = () =>
    confirmThen(
      {
        title: `${remedy.action}?`,
        message:
          'Whatever is published starts reaching those people at once. A message that has left cannot be called back.',
        action: 'Change the campaign',
      },
      () => mutate(ApplyRemedy, { subject: subject.id, code }),
      'Campaign changed',
    );

  return (
    <Alert role="note" color="yellow" icon={<TriangleAlert size={18} />}>
      <Text fw={500}>{message}</Text>
      <Text mt={4}>{remedy.description}</Text>
      {remedy.action && (
        <Can to="draft">
          <Button variant="default" size="xs" mt="xs" styles={WRAPPING} onClick={mend}>
            {remedy.action}
          </Button>
        </Can>
      )}
    </Alert>
  );
}
