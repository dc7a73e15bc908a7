import { Command, Option } from 'commander';
import { z } from 'zod';
import { TEAM_ROLES } from '../../domain/key/role.ts';
import { DEFAULT_URL } from '../api-client.ts';
import { clientFor } from '../import/run.ts';
import { processTerminal } from '../terminal.ts';

const LINK = 'url expiresAt mailProblem user { email }';
const USER = 'email name role personalData status';

const Link = z.object({
  url: z.string(),
  expiresAt: z.string().nullable(),
  mailProblem: z.string().nullable(),
  user: z.object({ email: z.string() }),
});
const User = z.object({
  email: z.string(),
  name: z.string(),
  role: z.string(),
  personalData: z.boolean(),
  status: z.string(),
});

interface Flags {
  readonly name?: string;
  readonly role?: string;
  readonly personalData?: boolean;
}

function withRights(command: Command, defaultRole?: string): Command {
  const roles = TEAM_ROLES.map((role) => role.toLowerCase());
  return command
    .addOption(new Option('--role <role>', 'what they may do').choices(roles).default(defaultRole))
    .option('--name <name>', 'what the history calls them')
    .option('--personal-data', 'let a viewer or a drafter see and download personal data')
    .option('--no-personal-data', 'take that right away');
}

const inputOf = ({ name, role, personalData }: Flags) => ({
  name,
  role: role?.toUpperCase(),
  personalData,
});

export function userCommand(terminal = processTerminal(), env = process.env): Command {
  const command = new Command('user')
    .summary('invite and manage those who sign in')
    .description('Manage the users of a running server. The key is read from BATON_ADMIN_KEY.')
    .option('--url <url>', 'the server, also from BATON_URL', env.BATON_URL || DEFAULT_URL);

  async function ask<T>(query: string, variables: object, it: z.ZodType<T>): Promise<T> {
    const api = clientFor({ url: command.opts().url, key: env.BATON_ADMIN_KEY?.trim() }, terminal);
    return (await api.request(query, variables, z.object({ it }))).it as T;
  }

  function printUser({ email, name, role, personalData, status }: z.infer<typeof User>): void {
    const rights = `${role.toLowerCase()}${personalData ? ' with personal data' : ''}`;
    terminal.print(`${email}  ${name}  ${rights}  ${status.toLowerCase()}`);
  }

  function printLink({ url, expiresAt, mailProblem, user }: z.infer<typeof Link>): void {
    terminal.print(url);
    if (expiresAt) terminal.warn(`The link works once, until ${expiresAt}.`);
    else terminal.warn('Single sign-on is required. "baton user allow-passwords" ends that.');
    terminal.warn(
      mailProblem ? `It was not mailed. ${mailProblem}` : `It was mailed to ${user.email}.`,
    );
  }

  command
    .command('list')
    .description('list the users')
    .action(async () => {
      const users = await ask(`{ it: users { ${USER} } }`, {}, z.array(User));
      users.forEach(printUser);
      if (users.length === 0) terminal.warn('Nobody has been invited.');
    });

  withRights(command.command('invite <email>'), 'viewer')
    .description('add a user, and print the link by which they choose a password')
    .action(async (email: string, flags: Flags) => {
      const query = `mutation ($input: InviteUserInput!) { it: inviteUser(input: $input) { ${LINK} } }`;
      printLink(await ask(query, { input: { email, ...inputOf(flags) } }, Link));
    });

  withRights(command.command('update <email>'))
    .description("change a user's name or rights")
    .action(async (id: string, flags: Flags) => {
      const query = `mutation ($id: ID!, $input: UpdateUserInput!) {
        it: updateUser(id: $id, input: $input) { ${USER} }
      }`;
      printUser(await ask(query, { id, input: inputOf(flags) }, User));
    });

  command
    .command('reset <email>')
    .description('print a link by which a user chooses a new password')
    .action(async (id: string) => {
      const query = `mutation ($id: ID!) { it: renewUserLink(id: $id) { ${LINK} } }`;
      printLink(await ask(query, { id }, Link));
    });

  command
    .command('remove <email>')
    .description('sign a user out for good')
    .option('--erase', 'also delete their address and name from the log')
    .action(async (id: string, { erase }: { erase?: boolean }) => {
      const call = erase ? 'eraseUser(id: $id)' : 'removeUser(id: $id) { id }';
      await ask(`mutation ($id: ID!) { it: ${call} }`, { id }, z.unknown());
      terminal.print(`${erase ? 'Erased' : 'Removed'} ${id}.`);
    });

  command
    .command('allow-passwords')
    .description('stop requiring single sign-on')
    .action(async () => {
      const isSetUp = await ask('{ it: singleSignOn { required } }', {}, z.unknown());
      const query = 'mutation { it: updateSingleSignOn(input: { required: false }) { required } }';
      if (isSetUp) await ask(query, {}, z.unknown());
      terminal.print('Passwords work.');
    });

  return command;
}
