// The DOM's types and a worker's cannot share a project, so the little that is used is stated here.
interface WorkerEvent {
  data?: { json(): { title: string; url?: string } & NotificationOptions };
  notification: Notification;
  waitUntil(work: Promise<unknown>): void;
}

declare const self: {
  registration: ServiceWorkerRegistration;
  clients: { openWindow(url: string): Promise<unknown> };
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
};

self.addEventListener('push', (event) => {
  const { title, url, ...options } = event.data?.json() ?? {};
  if (!title) return;
  event.waitUntil(self.registration.showNotification(title, { ...options, data: { url } }));
});

self.addEventListener('notificationclick', (event) => {
  event.notification.close();
  const url = new URL(event.notification.data?.url || '/', location.origin);
  if (/^https?:$/.test(url.protocol)) event.waitUntil(self.clients.openWindow(url.href));
});

export {};
