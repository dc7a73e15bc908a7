import { rightsInWords } from '../session/roles.tsx';

const ACTIONS = {
  invite: 'Invited NAME',
  join: 'Joined through single sign-on',
  update: 'Changed the user NAME',
  link: 'Made a link for NAME to set a password',
  password: 'Set a password',
  remove: 'Removed the user NAME',
  erase: 'Erased a user',
  singleSignOn: 'Changed single sign-on',
};

type TeamRecord = Partial<Parameters<typeof rightsInWords>[0]> & {
  readonly action: keyof typeof ACTIONS;
  readonly singleSignOn?: string;
};

export function teamChangeInWords(name: string | null, data: unknown) {
  const { action, role, personalData = false, singleSignOn } = data as TeamRecord;
  const title = ACTIONS[action].replace('NAME', () => name ?? '');
  if (singleSignOn) return { title, detail: `It is ${singleSignOn}.` };
  return { title, detail: role && `Role: ${rightsInWords({ role, personalData })}.` };
}
