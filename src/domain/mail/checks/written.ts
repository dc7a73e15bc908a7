// The checks that need only the mail and the names of the account's fields.
import { effectiveDetail, type Vehicle } from '../../experience/vehicle.ts';
import { bodyKindOf } from '../body.ts';
import type { Surroundings } from '../source.ts';
import type { MailCheck } from './check.ts';
import { unknownFields, type Vocabulary } from './field-checks.ts';
import { markupChecks } from './markup-checks.ts';
import { passagesOf } from './passages.ts';

const NO_SUBJECT: MailCheck = {
  code: 'NO_SUBJECT',
  severity: 'ERROR',
  message: 'A mail needs a subject.',
};

const TEXT_ONLY: MailCheck = {
  code: 'TEXT_ONLY',
  severity: 'NOTE',
  message: 'A mail with only text tracks nothing, so it will show no opens or clicks.',
};

const NO_POSTAL_ADDRESS: MailCheck = {
  code: 'NO_POSTAL_ADDRESS',
  severity: 'WARNING',
  message: 'The brand has no postal address, which many countries ask for in marketing mail.',
};

export function checksOfWritten(
  catalog: Surroundings,
  vehicle: Vehicle,
  { isMarketing, ...vocabulary }: Vocabulary & { readonly isMarketing: boolean },
): MailCheck[] {
  const detail = effectiveDetail(vehicle);
  const kind = bodyKindOf(detail);
  const passages = passagesOf(catalog, vehicle);
  const lacksAddress = kind === 'blocks' && !catalog.settings.brand.postalAddress;

  return [
    ...(String(detail.subject ?? '').trim() ? [] : [NO_SUBJECT]),
    ...passages.flatMap(markupChecks),
    ...unknownFields(passages, vocabulary),
    ...(isMarketing && lacksAddress ? [NO_POSTAL_ADDRESS] : []),
    ...(isMarketing && !kind && detail.text ? [TEXT_ONLY] : []),
  ];
}
