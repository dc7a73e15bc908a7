import { useEffect, useEffectEvent, useState } from 'react';
import { useSearchParams } from 'react-router';
import { type Draft, draftIn, searchOf } from './draft.ts';

/** `base` until it is changed. Changes go into the URL, and so outlast a reload or a visit elsewhere. */
export function useDraft(base: Draft) {
  const [search, setSearch] = useSearchParams();
  const [edited, setEdited] = useState(() => draftIn(search));
  const isChanged = edited !== undefined && searchOf(edited) !== searchOf(base);
  const wanted = isChanged ? searchOf(edited) : '';

  const show = useEffectEvent((text: string) => {
    if (text !== search.toString()) setSearch(text, { replace: true });
  });
  useEffect(() => show(wanted), [wanted]);

  return {
    draft: edited ?? base,
    isChanged,
    setDraft: setEdited,
    discard: () => setEdited(undefined),
  };
}
