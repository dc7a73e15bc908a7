import { creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { ReportEvent } from './report.ts';

export const REPORT_EVOLVERS: Evolvers<ReportEvent> = {
  ReportCreated: creates('reports', (data) => data),
  ReportUpdated: updates('reports'),
  ReportDeleted: deletes('reports'),
};
