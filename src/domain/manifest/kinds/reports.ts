import {
  createReport,
  deleteReport,
  type ReportInput,
  updateReport,
} from '../../saved-report/commands.ts';
import { manifestKind, named, pick } from '../manifest.ts';

export const REPORTS = manifestKind<'reports', ReportInput>('reports', {
  describe: (report) => ({
    ...pick(report, 'name', 'description', 'range', 'question'),
    audience: report.audienceId,
  }),
  create: (manifest) => createReport(named(manifest)),
  update: ({ id }, patch) => updateReport(id, patch),
  remove: deleteReport,
});
