import { NavLink } from 'react-router';
import classes from './link-tabs.module.css';
import type { Crumb } from './page.tsx';

/** Tabs that each have a URL. */
export function LinkTabs({ label, tabs }: { label: string; tabs: readonly Crumb[] }) {
  return (
    <nav aria-label={label} className={classes.tabs}>
      {tabs.map((tab) => (
        <NavLink key={tab.to} to={tab.to} end className={classes.tab}>
          {tab.label}
        </NavLink>
      ))}
    </nav>
  );
}
