import { Navigate } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { Loaded } from '../ui/states.tsx';

export const Everyone = graphql(`
  query Everyone {
    audience(id: "all") { size }
  }
`);

/** An account that knows nobody yet starts by bringing data in. */
export function Home() {
  return (
    <Loaded query={useData(Everyone)}>
      {({ audience }) => <Navigate to={audience?.size ? '/campaigns' : '/start'} replace />}
    </Loaded>
  );
}
