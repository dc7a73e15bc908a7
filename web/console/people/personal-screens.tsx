import { Outlet } from 'react-router';
import { PersonalData } from '../session/personal-data.tsx';
import { useCan } from '../session/roles.tsx';
import { Page } from '../ui/page.tsx';

/** Stands before each screen that shows single people. */
export function PersonalScreens() {
  if (useCan('seePeople')) return <Outlet />;
  return (
    <Page title="People">
      <PersonalData />
    </Page>
  );
}
