import { useSearchParams } from 'react-router';

/** A value that lives in the URL, so that the screen can be linked to as it is. */
export function useSearchParam(name: string) {
  const [search, setSearch] = useSearchParams();

  function set(value: string | null): void {
    const next = new URLSearchParams(location.search);
    if (value) next.set(name, value);
    else next.delete(name);
    setSearch(next, { replace: true });
  }
  return [search.get(name), set] as const;
}
