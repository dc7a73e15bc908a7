import type { FastifyInstance } from 'fastify';
import type { App } from '../../app/app.ts';
import { PRODUCTS, shopLinks } from '../../app/demo/products.ts';
import { signInNewCustomer } from '../../app/demo/sign-in.ts';
import { asset } from './assets.ts';
import { pictureOf } from './demo-pictures.ts';

const HEADERS = {
  'cache-control': 'no-cache',
  'content-security-policy': "default-src 'self'; img-src 'self' https: data:; base-uri 'none'",
};

/** The shop sends made-up events, so it is served only beside the made-up data. */
export async function demoRoutes(
  server: FastifyInstance,
  options: { app: App; hasDemo(): boolean },
) {
  server.addHook('onRequest', async (_request, reply) => {
    if (!options.hasDemo()) return reply.callNotFound();
  });

  const page = asset('demo/index.html', HEADERS);
  server.get('/demo', page);
  server.get('/demo/*', page);
  server.get('/demo/shop.js', asset('demo/shop.js', HEADERS));
  server.get('/demo/shop.css', asset('demo/shop.css', HEADERS));
  server.get('/demo/products.json', async () =>
    PRODUCTS.map((product) => ({ ...product, ...shopLinks(product) })),
  );

  server.post('/demo/sign-in', (request) => {
    server.gate.admitPublic(request);
    return signInNewCustomer(options.app);
  });

  for (const product of PRODUCTS) {
    server.get(shopLinks(product).image, (_request, reply) =>
      reply.type('image/svg+xml').send(pictureOf(product)),
    );
  }
}
