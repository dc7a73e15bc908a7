import { Alert, Anchor, Button, Text } from '@mantine/core';
import { useState } from 'react';
import { Link } from 'react-router';
import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { useRelease, useReviewLabel } from '../approvals/use-release.tsx';
import { countOf } from '../format/numbers.ts';
import { useAudienceNames } from '../forms/audience-select.tsx';
import { EditorModal } from '../forms/editor-modal.tsx';
import { isAllSaved } from '../forms/unsaved.tsx';
import { useEditor } from '../forms/use-editor.ts';
import { Facts } from '../ui/facts.tsx';
import { problemInWords, termsOf } from './canvas/step-words.ts';
import { draftOf, placedSteps, START } from './draft/draft.ts';
import { isRunning, type Journey } from './journey.ts';
import { triggerInWords } from './words.ts';

const Publish = graphql(`
  mutation PublishJourney($id: ID!, $version: Int!) {
    publishJourney(id: $id, expectedVersion: $version) { status }
  }
`);

export function PublishButton({ journey }: { journey: Journey }) {
  const [isOpen, setOpen] = useState(false);
  const label = useReviewLabel(journey.id);
  const isDue = !isRunning(journey) || journey.hasUnpublishedChanges;

  return (
    <>
      {isDue && (
        <Button onClick={() => setOpen(isAllSaved('publish'))}>
          {label ?? (isRunning(journey) ? 'Publish changes' : 'Publish')}
        </Button>
      )}
      {isOpen && <PublishDialog journey={journey} onClose={() => setOpen(false)} />}
    </>
  );
}

function whatFollows(journey: Journey): string {
  const { status, trigger, counts } = journey;
  return [
    status === 'PAUSED' && 'It stays paused.',
    isRunning(journey) ? 'New runs take the new steps.' : 'It starts at once.',
    !isRunning(journey) && trigger.event && 'Earlier events start nothing.',
    !isRunning(journey) && trigger.product && 'Earlier changes to products start nothing.',
    trigger.includeCurrent &&
      !isRunning(journey) &&
      'Those who are in its audience now start a run too.',
    isRunning(journey) &&
      counts.open > 0 &&
      `${countOf(counts.open, 'run')} in progress will keep the old steps, with the new content of their messages.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function PublishDialog({ journey, onClose }: { journey: Journey; onClose(): void }) {
  const { id, name, version, problems } = journey;
  const nameOf = useAudienceNames();
  const draft = draftOf(journey);
  const steps = placedSteps(draft);
  const messages = steps.filter(({ step }) => step.kind === 'send');
  // What was reviewed is what goes live, or nothing does.
  const [reviewed, setReviewed] = useState(version);
  const release = useRelease('JOURNEY', id);
  const editor = useEditor({
    values: {},
    save: async () =>
      release
        ? release.save({ expectedVersion: reviewed })
        : mutate(Publish, { id, version: reviewed }),
    onSaved: onClose,
    done:
      release?.done ??
      ((result) =>
        result?.publishJourney.status === 'LIVE'
          ? 'Published. It is live.'
          : 'Published. It is still paused.'),
  });
  const isOutdated = reviewed !== version && !editor.isSaving;
  // The user may overrule the checks of a mail, and is asked about them on the way.
  const hasErrors = problems.some(
    ({ severity, code }) => severity === 'ERROR' && code !== 'MAIL_CHECK',
  );

  return (
    <EditorModal
      editor={editor}
      title={`Publish “${name}”`}
      submitLabel={release?.submitLabel ?? 'Publish'}
      isReady={!hasErrors && !isOutdated && release?.isReady !== false}
      note={hasErrors && <Text c="dimmed">Fix what is marked in red first.</Text>}
      onClose={onClose}
    >
      <Facts
        facts={[
          ['Starts', triggerInWords(draft.trigger, nameOf)],
          ['Runs', termsOf(draft, nameOf).join('. ')],
          ['Steps', `${steps.length}, with ${countOf(messages.length, 'message')}`],
        ]}
      />
      {problems.map((problem) => (
        <Alert
          key={`${problem.stepId} ${problem.message}`}
          role="note"
          p="xs"
          color={problem.severity === 'ERROR' ? 'red' : 'yellow'}
        >
          {problemInWords(problem, draft)}{' '}
          {problem.code !== 'NO_STEPS' && (
            <Anchor
              component={Link}
              to={`/journeys/${id}`}
              state={{ node: problem.stepId ?? START }}
              underline="always"
              onClick={onClose}
            >
              Show me
            </Anchor>
          )}
        </Alert>
      ))}
      {isOutdated && (
        <Alert color="yellow" title="Someone has just changed this journey">
          <Button variant="default" size="xs" onClick={() => setReviewed(version)}>
            Go on with their changes
          </Button>
        </Alert>
      )}
      {!hasErrors && <Text>{whatFollows(journey)}</Text>}
      {release?.fields}
    </EditorModal>
  );
}
