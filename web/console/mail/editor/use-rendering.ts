// What the server makes of the mail that is being written.
import { useDebouncedValue } from '@mantine/hooks';
import { use, useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import type { Detail } from '../../experiences/editor/values.ts';
import { identityOf, type PickedPerson } from '../../experiences/preview/person-picker.tsx';
import { withoutBlanks } from '../../forms/fields.ts';
import { MessageScope } from '../../forms/personal/scope.ts';
import { withoutFieldName } from '../../forms/use-editor.ts';
import { type Check, MailCheck } from '../checks.tsx';
import { blockAt, idOf, readBlocks } from './blocks.ts';

const PreviewMail = graphql(`
  query PreviewMail($input: PreviewMailInput!) {
    previewMail(input: $input) { subject preheader html text }
  }
`);

const MailChecks = graphql(
  `query MailChecks($input: MailChecksInput!) { mailChecks(input: $input) { ...MailCheck } }`,
  [MailCheck],
);

const PREVIEW_DELAY_MS = 150;
/** Checks count people, and should not scold a word that is half typed. */
const CHECKS_DELAY_MS = 600;

/** Every provider of mail draws it the same way. */
function useVehicle(detail: Detail, delayMs: number) {
  const [json] = useDebouncedValue(JSON.stringify(withoutBlanks(detail)), delayMs);
  return { provider: 'smtp', detail: JSON.parse(json) };
}

export type Rendering = ResultOf<typeof PreviewMail>['previewMail'];

/** While a template is half typed, `mail` is the last that could be drawn. */
export function useRendering(detail: Detail, person: PickedPerson | null = null) {
  const { journey, transactional, data } = use(MessageScope);
  const vehicle = useVehicle(detail, PREVIEW_DELAY_MS);
  const input = {
    vehicle,
    identity: identityOf(person),
    journey,
    transactional,
    data,
    samples: true,
  };
  const query = useData(PreviewMail, { input }, { keepPrevious: true });

  const [mail, setMail] = useState<Rendering>();
  if (query.data && query.data.previewMail !== mail) setMail(query.data.previewMail);
  return { mail, error: query.error };
}

export function useChecks(detail: Detail): { checks?: readonly Check[]; error: Error | null } {
  const { audience, journey, transactional } = use(MessageScope);
  const input = { vehicle: useVehicle(detail, CHECKS_DELAY_MS), audience, journey, transactional };
  const { data, error } = useData(MailChecks, { input }, { keepPrevious: true });
  return { checks: data?.mailChecks.map((check) => atItsBlock(check, detail)), error };
}

/** Broken Liquid is reported by its path in the API, which means nothing to a marketer. */
function atItsBlock(check: Check, detail: Detail): Check {
  const block = check.code === 'CANNOT_RENDER' && blockAt(readBlocks(detail.blocks), check.message);
  return block
    ? { ...check, blockId: idOf(block), message: withoutFieldName(check.message) }
    : check;
}
