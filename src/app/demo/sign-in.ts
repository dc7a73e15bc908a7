import { HOUR_MS } from '../../domain/common/time.ts';
import { signIdentity } from '../access/identity-tokens.ts';
import { newId } from '../ids.ts';
import type { Basics, Uses } from '../services.ts';

/** Does what a site's server does at a sign-in. It takes no input, so it signs for nobody who exists. */
export async function signInNewCustomer(
  app: Basics & Uses<'hashKey' | 'identitySecret'>,
): Promise<{ email: string; token: string }> {
  const userId = `demo-${newId()}`;
  const email = `${userId.slice(0, 'demo-'.length + 12)}@customers.example`;
  return {
    email,
    token: await signIdentity(app, { userId, email }, app.clock.now() + 24 * HOUR_MS),
  };
}
