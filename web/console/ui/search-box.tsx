import { TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { Search } from 'lucide-react';
import { useRemembered } from './remembered.ts';

/** A search may name someone, so it stays out of the URL and the browser's history. */
export function useSearchBox(label: string, placeholder: string) {
  const [typed, setTyped] = useRemembered('search', '');
  const [search] = useDebouncedValue(typed.trim(), 250);

  const searchBox = (
    <TextInput
      type="search"
      aria-label={label}
      placeholder={placeholder}
      leftSection={<Search size={16} />}
      maw={420}
      value={typed}
      onChange={({ target }) => setTyped(target.value)}
    />
  );
  return { search, searchBox };
}
