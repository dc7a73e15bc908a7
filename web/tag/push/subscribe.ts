import type { Config } from '../kit/config.ts';
import type { PushNeeds } from '../plugins/push.ts';
import { pushWorker } from './worker.ts';

function bytesOf(base64url: string) {
  const text = atob(base64url.replace(/-/g, '+').replace(/_/g, '/'));
  return Uint8Array.from(text, (letter) => letter.charCodeAt(0));
}

/** `serviceWorker.ready` is no use here, since it waits for the worker of the page's own scope. */
function activated(registration: ServiceWorkerRegistration): Promise<void> {
  return new Promise((resolve, reject) => {
    const worker = registration.installing ?? registration.waiting;
    if (registration.active) resolve();
    worker?.addEventListener('statechange', () => {
      if (registration.active) resolve();
      else if (worker.state === 'redundant') reject(new Error('The push worker did not install.'));
    });
  });
}

/** Subscribes this browser, and gives the subscription to the visitor's profile. */
export async function subscribe(sdk: PushNeeds, config: Config): Promise<void> {
  const connection = config.get('push.connection', '');
  const { public_key } = await sdk.server.personalize<{ public_key: string }>(
    `push-key${connection && `/${encodeURIComponent(connection)}`}`,
  );
  const applicationServerKey = bytesOf(public_key);

  const { url, scope } = pushWorker(config);
  const registration = await navigator.serviceWorker.register(url, { scope });
  await activated(registration);

  // A browser keeps one subscription a worker, and refuses another key until that one is gone.
  const { pushManager } = registration;
  const existing = await pushManager.getSubscription();
  const existingKey = new Uint8Array(existing?.options.applicationServerKey ?? new ArrayBuffer(0));
  if (existingKey.join() !== applicationServerKey.join()) await existing?.unsubscribe();

  const subscription = await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey });
  await new Promise((sent) =>
    sdk.identify({ pushSubscription: subscription, profile: { consent: { push: true } } }, sent),
  );
}
