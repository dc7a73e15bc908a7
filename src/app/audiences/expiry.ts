import { expireAudience, expiriesDue, nextExpiryAfter } from '../../domain/audience/expiry.ts';
import { SYSTEM } from '../access/permissions.ts';
import type { Reactor } from '../reactors/reactor.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'change'> & Reads<'catalog'>;

export const EXPIRY: Reactor<Deps> = {
  name: 'expiry',

  open(app, wake) {
    app.models.catalog.changes.add(() => wake());

    return async () => {
      const now = app.clock.now();
      for (const { id } of expiriesDue(app.catalog, now)) {
        await app.change(SYSTEM, expireAudience(id));
      }
      return nextExpiryAfter(app.catalog, now);
    };
  },
};
