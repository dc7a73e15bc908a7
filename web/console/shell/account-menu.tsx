import {
  Avatar,
  Box,
  Group,
  Menu,
  Text,
  UnstyledButton,
  useMantineColorScheme,
} from '@mantine/core';
import { Check, ChevronsUpDown, KeyRound, LogOut, Monitor, Moon, Sun } from 'lucide-react';
import { mayLeave } from '../forms/unsaved.tsx';
import { openPasswordDialog } from '../session/password-dialog.tsx';
import { ROLE_NAMES } from '../session/roles.tsx';
import { signOut, useSession } from '../session/session.ts';
import { useAction } from '../ui/action.ts';
import classes from './shell.module.css';

const SCHEMES = [
  { scheme: 'light', label: 'Light', icon: Sun },
  { scheme: 'dark', label: 'Dark', icon: Moon },
  { scheme: 'auto', label: 'Match my device', icon: Monitor },
] as const;

export function AccountMenu() {
  const { caller, ways } = useSession();
  const { colorScheme, setColorScheme } = useMantineColorScheme();
  const leave = useAction(async () => (await mayLeave()) && signOut());
  if (!caller) return null;

  return (
    <Menu position="top-start" width="target">
      <Menu.Target>
        <UnstyledButton className={classes.account}>
          <Group gap="xs" wrap="nowrap">
            <Avatar name={caller.name} color="brand" size={32} aria-hidden />
            <Box flex={1} miw={0}>
              <Text fw={500} truncate>
                {caller.name}
              </Text>
              <Text size="xs" c="dimmed">
                {ROLE_NAMES[caller.role]}
              </Text>
            </Box>
            <ChevronsUpDown size={14} />
          </Group>
        </UnstyledButton>
      </Menu.Target>
      <Menu.Dropdown>
        {SCHEMES.map(({ scheme, label, icon: Icon }) => (
          <Menu.Item
            key={scheme}
            leftSection={<Icon size={16} />}
            rightSection={scheme === colorScheme && <Check size={14} />}
            onClick={() => setColorScheme(scheme)}
          >
            {label}
          </Menu.Item>
        ))}
        <Menu.Divider />
        {caller.hasPassword && ways?.password && (
          <Menu.Item leftSection={<KeyRound size={16} />} onClick={openPasswordDialog}>
            Change password
          </Menu.Item>
        )}
        <Menu.Item leftSection={<LogOut size={16} />} onClick={() => leave.run()}>
          Sign out
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}
