import { Alert, Button, Checkbox, Group, Stack } from '@mantine/core';
import { CirclePause } from 'lucide-react';
import { useState } from 'react';
import { mutate, useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { formatDateTime } from '../format/dates.ts';
import { useCan } from '../session/roles.tsx';
import { useAction } from '../ui/action.ts';

const SendingPause = graphql(`
  query SendingPause { settings { sendingPausedAt } }
`);

const ResumeSending = graphql(`
  mutation ResumeSending($sendOverdue: Boolean!) {
    resumeSending(sendOverdue: $sendOverdue) { version }
  }
`);

/** Above every screen, from a restore until an administrator resumes. */
export function RestorePause() {
  const pausedAt = useData(SendingPause).data?.settings.sendingPausedAt;
  const mayResume = useCan('administer');
  const [sendOverdue, setSendOverdue] = useState(false);
  const resume = useAction(() => mutate(ResumeSending, { sendOverdue }), 'Sending has resumed.');
  if (!pausedAt) return null;

  return (
    <Alert
      color="yellow"
      mb="lg"
      icon={<CirclePause size={18} />}
      title="Sending and exports are paused"
    >
      <Stack gap="sm">
        Baton was restored from a backup on {formatDateTime(pausedAt)}. It does not know who was
        mailed, opted out or was erased after that backup was made.{' '}
        {mayResume
          ? 'Repeat those opt-outs and erasures before you resume.'
          : 'An administrator can resume.'}
        {mayResume && (
          <Group>
            <Button size="xs" loading={resume.isBusy} onClick={() => resume.run()}>
              Resume
            </Button>
            <Checkbox
              label="Also send what fell due before the restore. Some people may get it twice."
              checked={sendOverdue}
              onChange={({ currentTarget }) => setSendOverdue(currentTarget.checked)}
            />
          </Group>
        )}
      </Stack>
    </Alert>
  );
}
