import { Text } from '@mantine/core';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import { mutate } from '../../api/data.ts';
import { Refusal } from '../../api/refusal.ts';
import { useRelease } from '../../approvals/use-release.tsx';
import { CouponShortages } from '../../coupons/shortages.tsx';
import { formatDateTime, withLocalTimes } from '../../format/dates.ts';
import { humanize } from '../../format/words.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { useEditor, withoutFieldName } from '../../forms/use-editor.ts';
import { ConnectionAlert } from '../../integrations/connections/connection-status.tsx';
import { ReviewedChecks } from '../../mail/checks.tsx';
import { useCan } from '../../session/roles.tsx';
import { Facts } from '../../ui/facts.tsx';
import { StartBroadcast } from '../actions.tsx';
import { LETTERS } from '../broadcast.ts';
import { NextTimes } from '../next-times.tsx';
import { planFacts } from '../plan-facts.ts';
import { zoneInWords } from '../words.ts';
import { DailyLimits } from './daily-limits.tsx';
import { Recipients } from './recipients.tsx';
import { fetchReview, type Review, reachableIn } from './review.ts';

const CHANGED =
  'Someone changed this broadcast while you were reviewing it, so it was not started. ' +
  'You now see the new version: look it over again.';

const NO_FIELDS = {};

/** A draft may be unfinished, so this is where a fault in its content first shows. */
function inPlainWords({ message, facts }: Refusal, { experiences }: Review): string {
  const [, position, field = ''] = /^variants\.(\d)\.detail\.(\w+)/.exec(facts.field ?? '') ?? [];
  if (position === undefined) return withLocalTimes(message);
  const variant = experiences.length > 1 ? ` of variant ${LETTERS[Number(position)]}` : '';
  return `${humanize(field)}${variant}: ${withoutFieldName(message)}`;
}

export function ReviewDialog({ firstReview, onClose }: { firstReview: Review; onClose(): void }) {
  const [review, setReview] = useState(firstReview);
  const { id, name, version, status, schedule, experiences } = review;
  const navigate = useNavigate();
  const release = useRelease('BROADCAST', id);
  const mayStart = useCan('edit');

  async function explain(error: unknown): Promise<never> {
    if (!(error instanceof Refusal)) throw error;
    const { code, field } = error.facts;
    if (field !== 'expectedVersion') throw new Refusal(inPlainWords(error, review), { code });
    setReview(await fetchReview(id));
    throw new Refusal(CHANGED, { code });
  }

  const editor = useEditor({
    values: NO_FIELDS,
    save: () =>
      (release
        ? release.save({ expectedVersion: version })
        : mutate(StartBroadcast, { id, version })
      ).catch(explain),
    onSaved() {
      onClose();
      void navigate(`/broadcasts/${id}`);
    },
    done(started) {
      if (release) return release.done;
      const nextAt = started?.startBroadcast.nextAt;
      return schedule && nextAt
        ? `“${name}” goes out on ${formatDateTime(nextAt)}, ${zoneInWords(schedule.localTime)}`
        : `“${name}” has been started`;
    },
  });

  const verb = status === 'PAUSED' ? 'Resume' : schedule ? 'Schedule' : 'Send now';
  // A later time may find people in an audience that is empty now.
  const isPointless = !schedule && reachableIn(review) === 0;
  return (
    <EditorModal
      editor={editor}
      title={`Review “${name}”`}
      submitLabel={
        mayStart && release ? `Approve and ${verb.toLowerCase()}` : (release?.submitLabel ?? verb)
      }
      isReady={!isPointless && release?.isReady !== false}
      note={
        <Text size="xs" c="dimmed">
          {isPointless
            ? 'There is nobody to send it to.'
            : mayStart && 'A message that has left cannot be called back.'}
        </Text>
      }
      onClose={onClose}
    >
      <Recipients review={review} />
      <CouponShortages shortages={review.couponShortages} />
      <DailyLimits review={review} />
      {review.checked.map((variant, index) => (
        <ReviewedChecks
          key={variant.id}
          title={experiences.length > 1 ? `Checks of variant ${LETTERS[index]}` : undefined}
          checks={variant.mailChecks}
          editor={{ to: `/broadcasts/${id}/edit`, path: `variants.${index}.detail` }}
          onLeave={onClose}
        />
      ))}
      <ConnectionAlert id={experiences[0]?.vehicle.connection?.id} />
      <Facts facts={planFacts(review)} />
      {schedule && <NextTimes schedule={schedule} />}
      {release?.fields}
    </EditorModal>
  );
}
