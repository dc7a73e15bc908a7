import { useOutletContext } from 'react-router';

/** For the screens under a person's tabs. */
export function useIdentity() {
  return { key: 'id', value: useOutletContext<string>() };
}
