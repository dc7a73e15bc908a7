import { IDENTIFIER_KINDS } from '../../domain/activity/schema.ts';
import { choicesIn } from '../../domain/profile/consent.ts';
import { consentInForce } from '../../domain/profile/profile.ts';
import type { ProfileView } from '../../domain/profile/view.ts';
import type { Person } from '../../providers/provider.ts';

const FIELDS_THAT_ADAPTERS_READ = ['firstName', 'lastName', 'phone'];

/** As much of a person as an adapter is given. */
export function recipientOf(person: ProfileView): Person {
  const texts = (names: readonly string[]) => {
    const found: Record<string, string> = {};
    for (const name of names) {
      const value = person.field(name);
      if (typeof value === 'string') found[name] = value;
    }
    return found;
  };

  return {
    profileId: person.profile.id,
    identifiers: texts(IDENTIFIER_KINDS),
    consent: choicesIn(consentInForce(person.profile)),
    fields: texts(FIELDS_THAT_ADAPTERS_READ),
  };
}
