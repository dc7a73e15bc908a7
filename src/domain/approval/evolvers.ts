import { changes, creates, type Evolvers } from '../catalog/evolvers.ts';
import type { ApprovalEvent } from './approval.ts';

export const APPROVAL_EVOLVERS: Evolvers<ApprovalEvent> = {
  ApprovalRequested: creates('approvals', (data) => ({
    ...data,
    status: 'WAITING' as const,
    answer: null,
  })),
  ApprovalGranted: changes('approvals', (data) => ({ ...data, status: 'APPROVED' as const })),
  ApprovalDeclined: changes('approvals', (data) => ({ ...data, status: 'DECLINED' as const })),
  ApprovalClosed: changes('approvals', () => ({ status: 'CLOSED' as const })),
};
