import { mutate } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { confirmThen } from '../ui/confirm.tsx';

export const REPORTS_CRUMB = { label: 'Reports', to: '/reports' };

export const SavedReport = graphql(`
  fragment SavedReport on Report {
    id name description version updatedAt
    audience { id name }
    range { last unit from to }
    question {
      trend { match { event filter } measure interval breakdown }
      funnel { steps { event filter } windowDays }
      retention { start { event filter } returning { event filter } interval }
    }
  }
`);

export type Report = ResultOf<typeof SavedReport>;

const DeleteReport = graphql(`mutation DeleteReport($id: ID!) { deleteReport(id: $id) { id } }`);

export function deleteReport({ id, name }: Report, onDeleted?: () => unknown) {
  const question = {
    title: `Delete “${name}”?`,
    message: 'This cannot be undone. The events that it counts stay.',
    action: 'Delete',
  };
  const work = () => mutate(DeleteReport, { id }).then(onDeleted);
  return confirmThen(question, work, 'Report deleted');
}
