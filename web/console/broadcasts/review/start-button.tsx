import { Button } from '@mantine/core';
import { mutate } from '../../api/data.ts';
import { useReviewLabel } from '../../approvals/use-release.tsx';
import { isAllSaved } from '../../forms/unsaved.tsx';
import { announced, useAction } from '../../ui/action.ts';
import { useDialog } from '../../ui/dialogs.tsx';
import { StartBroadcast } from '../actions.tsx';
import { hasBegun, isSeries, type Summary } from '../broadcast.ts';
import { fetchReview } from './review.ts';
import { ReviewDialog } from './review-dialog.tsx';

/** Starts a draft, or resumes. Whatever can still take in new people is reviewed first. */
export function StartButton({ broadcast }: { broadcast: Summary }) {
  const { id, version, status, schedule } = broadcast;
  const openDialog = useDialog();
  const label = useReviewLabel(id);
  const needsReview = label !== undefined || !hasBegun(broadcast) || isSeries(broadcast);

  const { run, isBusy } = useAction(async () => {
    if (!needsReview) return announced(() => mutate(StartBroadcast, { id, version }), 'Resumed');
    const review = await fetchReview(id);
    openDialog((close) => <ReviewDialog firstReview={review} onClose={close} />);
  });

  const verb = status === 'PAUSED' ? 'resume' : schedule ? 'schedule' : 'send';
  return (
    <Button loading={isBusy} onClick={() => isAllSaved(`${verb} it`) && run()}>
      {label ?? (needsReview ? `Review and ${verb}` : 'Resume')}
    </Button>
  );
}
