import { installTag, type Tag } from '../install.ts';
import { attempt } from '../kit/attempt.ts';

const page = window as { jstag?: Partial<Tag> };
const src = (document.currentScript as HTMLScriptElement | null)?.src;

attempt(() => {
  // A second copy of the script would count everything twice.
  if (page.jstag?.subscribePush) return;
  page.jstag = installTag(
    page.jstag ?? {},
    ({ server }) => ({
      widgets: () => import(server.url('/tag/widgets.js')),
      push: () => import(server.url('/tag/push.js')),
    }),
    { src },
  );
});
