import { NavLink } from '@mantine/core';
import {
  ChartColumn,
  Contact,
  DatabaseZap,
  History,
  House,
  Megaphone,
  Plug,
  ReceiptText,
  Send,
  Settings,
  UsersRound,
  Workflow,
} from 'lucide-react';
import { Link, useLocation } from 'react-router';
import { ApprovalsLink } from '../approvals/approvals-link.tsx';
import classes from './shell.module.css';

/** Each leads to its first path, and is marked on all of them. */
const SECTIONS = [
  { label: 'Home', icon: House, paths: [''] },
  { label: 'Audiences', icon: UsersRound, paths: ['audiences'] },
  {
    label: 'Campaigns',
    icon: Megaphone,
    paths: ['campaigns', 'experiences', 'templates', 'candidates'],
  },
  { label: 'Journeys', icon: Workflow, paths: ['journeys'] },
  { label: 'Broadcasts', icon: Send, paths: ['broadcasts'] },
  { label: 'Transactional', icon: ReceiptText, paths: ['transactional'] },
  { label: 'Reports', icon: ChartColumn, paths: ['reports'] },
  { label: 'People', icon: Contact, paths: ['people'] },
  { label: 'Data', icon: DatabaseZap, paths: ['start'] },
  { label: 'Integrations', icon: Plug, paths: ['integrations'] },
  { label: 'History', icon: History, paths: ['history'] },
  { label: 'Settings', icon: Settings, paths: ['settings'] },
];

export function Navigation() {
  const [, current = ''] = useLocation().pathname.split('/');

  const links = SECTIONS.map(({ label, icon: Icon, paths }) => (
    <NavLink
      key={label}
      component={Link}
      to={`/${paths[0]}`}
      label={label}
      leftSection={<Icon size={18} />}
      aria-current={paths.includes(current) ? 'page' : undefined}
      className={classes.link}
    />
  ));
  return (
    <>
      {links}
      <ApprovalsLink className={classes.link} />
    </>
  );
}
