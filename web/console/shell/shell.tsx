import { AppShell, Box, Burger, Group, Progress } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { useNavigation } from 'react-router';
import { AccountMenu } from './account-menu.tsx';
import { Brand } from './brand.tsx';
import { LiveStatus } from './live-status.tsx';
import { Navigation } from './navigation.tsx';
import classes from './shell.module.css';

export function Shell({ children }: { children: ReactNode }) {
  const [isOpen, { toggle, close }] = useDisclosure();
  const isOpeningScreen = useNavigation().state === 'loading';

  return (
    <AppShell
      header={{ height: { base: 56, sm: 0 } }}
      navbar={{ width: 224, breakpoint: 'sm', collapsed: { mobile: !isOpen } }}
      padding={{ base: 'md', sm: 'xl' }}
    >
      <a href="#main" className={classes.skip}>
        Skip to the page
      </a>
      {isOpeningScreen && (
        <Progress aria-label="Loading" className={classes.opening} size={3} value={100} animated />
      )}
      <AppShell.Header hiddenFrom="sm">
        <Group h="100%" px="md">
          <Burger opened={isOpen} onClick={toggle} size="sm" aria-label="Menu" />
          <Brand />
        </Group>
      </AppShell.Header>
      <AppShell.Navbar p="sm" className={classes.navbar} aria-label="Sections">
        <Box px="xs" pt="xs" pb="lg" visibleFrom="sm">
          <Brand />
        </Box>
        <AppShell.Section grow onClick={close}>
          <Navigation />
        </AppShell.Section>
        <LiveStatus />
        <AccountMenu />
      </AppShell.Navbar>
      <AppShell.Main id="main">
        <Box maw={1360} mx="auto">
          {children}
        </Box>
      </AppShell.Main>
    </AppShell>
  );
}
