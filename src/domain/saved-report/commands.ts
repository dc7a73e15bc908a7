import { optionalAudienceId } from '../audience/reference.ts';
import type { Command } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import {
  expectVersion,
  type Patch,
  patched,
  required,
  updateEvents,
  validDescription,
} from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, newNaming } from '../catalog/naming.ts';
import { within } from '../common/refusal.ts';
import { checkAnswerable, soleQuestion } from './question.ts';
import { type RangeInput, validRange } from './range.ts';
import type { Question } from './report.ts';

export interface ReportInput extends NamingInput {
  readonly description?: string | null;
  readonly range: RangeInput;
  readonly audience?: string | null;
  readonly question: Question;
}

const rangeIn = (input: RangeInput) => within('range', () => validRange(input));

export function createReport(input: ReportInput): Command {
  return (context) => {
    const { catalog } = context;
    const data = {
      ...newNaming(catalog, 'reports', input),
      description: validDescription(input.description),
      range: rangeIn(input.range),
      audienceId: optionalAudienceId(catalog, 'audience', input.audience),
      question: soleQuestion(input.question),
    };
    checkAnswerable(data, context);
    return [{ type: 'ReportCreated', subject: context.newId(), data }];
  };
}

/** A range or a question is replaced whole. */
export function updateReport(
  id: string,
  input: Patch<ReportInput>,
  expectedVersion?: number | null,
): Command {
  return (context) => {
    const { catalog } = context;
    const report = get(catalog, 'reports', id);
    expectVersion(report, expectedVersion);

    const wanted = {
      ...changedNaming(catalog, 'reports', report, input),
      description: patched(report.description, input.description, validDescription),
      range: patched(report.range, input.range, (range) => rangeIn(required('range', range))),
      audienceId: patched(report.audienceId, input.audience, (audience) =>
        optionalAudienceId(catalog, 'audience', audience),
      ),
      question: patched(report.question, input.question, (question) =>
        soleQuestion(required('question', question)),
      ),
    };
    if (input.question || input.range) checkAnswerable(wanted, context);
    return updateEvents('ReportUpdated', report, wanted);
  };
}

export function deleteReport(id: string): Command {
  return ({ catalog }) => [
    { type: 'ReportDeleted', subject: get(catalog, 'reports', id).id, data: {} },
  ];
}
