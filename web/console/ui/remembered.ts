import { useEffect, useState } from 'react';
import { useLocation } from 'react-router';

const memory = new Map<string, unknown>();

/**
 * State that Back and Forward bring back. It is kept in this page alone, so a search for a person
 * reaches neither the URL nor the browser's history. Without a name, it is plain state.
 */
export function useRemembered<Value>(name: string | undefined, initial: Value) {
  const { key, pathname } = useLocation();
  const place = name && JSON.stringify([key, pathname, name]);
  const state = useState((place ? (memory.get(place) as Value | undefined) : undefined) ?? initial);

  const [value] = state;
  useEffect(() => {
    if (place) memory.set(place, value);
  }, [place, value]);
  return state;
}
