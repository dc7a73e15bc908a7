import { expireAudience, expiriesDue } from '../../domain/audience/expiry.ts';
import { SYSTEM } from '../access/permissions.ts';
import type { App } from '../app.ts';

export async function expireAudiences(app: App): Promise<void> {
  for (const { id } of expiriesDue(app.catalog, app.clock.now())) {
    await app.change(SYSTEM, expireAudience(id));
  }
}
