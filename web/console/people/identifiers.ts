import { humanize } from '../format/words.ts';

const NAMES: Readonly<Record<string, string>> = {
  userId: 'Customer number',
  emailHash: 'Hashed email',
  _uid: 'Browser',
};

export const identifierName = (key: string) => NAMES[key] ?? humanize(key);
