import { ModalsProvider } from '@mantine/modals';
import { useEffect } from 'react';
import { type Location, Outlet, ScrollRestoration, useLocation } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { PoolAlerts } from '../coupons/pool-alerts.tsx';
import { setTimeZone } from '../format/dates.ts';
import { setComputedFields } from '../format/field-names.ts';
import { setCurrency } from '../format/money.ts';
import { LeaveGuard } from '../forms/unsaved.tsx';
import { resumeSession, useSession } from '../session/session.ts';
import { SessionEnded, SignInPage } from '../session/sign-in.tsx';
import { WelcomePage } from '../session/welcome.tsx';
import { Dialogs } from '../ui/dialogs.tsx';
import { Failed, Loaded, Loading } from '../ui/states.tsx';
import { RestorePause } from './restore-pause.tsx';
import { Shell } from './shell.tsx';

const AccountUnits = graphql(`
  query AccountUnits { settings { timeZone currency } computedFields { slug label formula { value key } } }
`);

/** Every freshly loaded page has the key "default", and would open where the last one was left. */
const scrollKey = ({ key, pathname }: Location) => (key === 'default' ? pathname : key);

export function Root() {
  const session = useSession();
  const { pathname } = useLocation();
  useEffect(() => void resumeSession(), []);

  if (session.error) return <Failed error={session.error} retry={resumeSession} />;
  if (session.caller === undefined) return <Loading />;
  if (pathname === '/welcome') return <WelcomePage />;
  if (session.caller === null) return <SignInPage />;
  return (
    <ModalsProvider modalProps={{ zIndex: 250 }}>
      <Shell>
        <Screens />
      </Shell>
      <SessionEnded opened={session.hasEnded ?? false} />
      <LeaveGuard />
      <ScrollRestoration getKey={scrollKey} />
    </ModalsProvider>
  );
}

function Screens() {
  return (
    <Loaded query={useData(AccountUnits)}>
      {({ settings, computedFields }) => {
        setTimeZone(settings.timeZone);
        setCurrency(settings.currency);
        setComputedFields(computedFields);
        return (
          <Dialogs>
            <RestorePause />
            <PoolAlerts />
            <Outlet />
          </Dialogs>
        );
      }}
    </Loaded>
  );
}
