import { Alert, Textarea } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { mutate, useData } from '../api/data.ts';
import { graphql, type Schema, type VariablesOf } from '../api/graphql.ts';
import { useCan } from '../session/roles.tsx';
import { type Approval, LatestApproval } from './approval.ts';

const Ask = graphql(`
  mutation RequestApproval($input: RequestApprovalInput!) { requestApproval(input: $input) { id } }
`);

const Approve = graphql(`
  mutation Approve($id: ID!, $fingerprint: String!) { approve(id: $id, fingerprint: $fingerprint) { id } }
`);

type Asked = Omit<VariablesOf<typeof Ask>['input'], 'kind' | 'id' | 'note'>;

/** What the button of a dialog that reviews a draft does, in place of publishing it. */
interface Release {
  readonly submitLabel: string;
  readonly done: string;
  readonly isReady: boolean;
  /** For the end of the dialog. */
  readonly fields: ReactNode;
  /** How the request wants an experience published, when the dialog approves one. */
  readonly asked?: Approval['options'];
  save(asked: Asked): Promise<undefined>;
}

export function useLatestApproval(subject: string): Approval | undefined {
  return useData(LatestApproval, { subject }).data?.approvals.nodes[0];
}

export function useWaitingApproval(subject: string): Approval | undefined {
  const latest = useLatestApproval(subject);
  return latest?.status === 'WAITING' ? latest : undefined;
}

/** The words on the button that opens the review, where they are not the usual ones. */
export function useReviewLabel(subject: string): string | undefined {
  const isWaiting = useWaitingApproval(subject) !== undefined;
  if (useCan('edit')) return isWaiting ? 'Review and approve' : undefined;
  return isWaiting ? 'Ask again' : 'Ask for approval';
}

export function changesInWords({ changed }: Approval): string {
  return changed.map(({ kind, name }) => `the ${kind} “${name}”`).join(', ');
}

/** A drafter asks, and an editor approves what waits. Otherwise there is none, and the dialog publishes. */
export function useRelease(kind: Schema<'ApprovalKind'>, id: string): Release | undefined {
  const mayPublish = useCan('edit');
  const waiting = useWaitingApproval(id);
  // What was on the screen when the dialog opened is what the editor approves.
  const [reviewed] = useState(waiting);
  const [note, setNote] = useState('');

  if (!mayPublish) {
    return {
      submitLabel: 'Ask for approval',
      done: 'It waits for an editor',
      isReady: true,
      fields: (
        <Textarea
          label="Note for the editor"
          placeholder="Optional"
          autosize
          minRows={2}
          value={note}
          onChange={({ target }) => setNote(target.value)}
        />
      ),
      save: (asked) => mutate(Ask, { input: { ...asked, kind, id, note } }).then(() => undefined),
    };
  }
  if (!reviewed) return undefined;

  const isOutdated =
    waiting !== undefined &&
    (waiting.id !== reviewed.id || waiting.fingerprint !== reviewed.fingerprint);
  return {
    asked: reviewed.options,
    submitLabel: 'Approve',
    done: `“${reviewed.name}” is approved`,
    isReady: !isOutdated,
    fields: isOutdated ? (
      <Alert color="yellow" title="It has changed while you were reviewing it">
        Close this to look it over again.
      </Alert>
    ) : (
      reviewed.changed.length > 0 && (
        <Alert color="yellow" role="note" title={`Changed since ${reviewed.createdBy} asked`}>
          There have been changes to {changesInWords(reviewed)}. You approve it as it is now.
        </Alert>
      )
    ),
    save: () =>
      mutate(Approve, { id: reviewed.id, fingerprint: reviewed.fingerprint }).then(() => undefined),
  };
}
