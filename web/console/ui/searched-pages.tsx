import { TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { Search } from 'lucide-react';
import { useCursor } from './pager.tsx';
import { useRemembered } from './remembered.ts';

/** As `useCursor`, with a `search` for the query and its box. Both survive Back. */
export function useSearchedPages() {
  const [typed, setTyped] = useRemembered('search', '');
  const [search] = useDebouncedValue(typed.trim(), 200);
  const { after, pager, reset } = useCursor('page');

  const searchBox = (
    <TextInput
      aria-label="Search"
      placeholder="Search"
      maw={320}
      leftSection={<Search size={16} />}
      value={typed}
      onChange={({ target }) => {
        setTyped(target.value);
        reset();
      }}
    />
  );
  return { search, after, pager, searchBox };
}
