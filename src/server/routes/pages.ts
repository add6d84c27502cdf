import compression from 'compression';
import express, { Router, type RequestHandler } from 'express';
import { packageFile } from '../../base/packageFile.js';

const WEB = packageFile('dist/web');

/** Scripts come from the package alone. Tiles may come from a basemap's host. */
const POLICY = [
  "default-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "font-src 'self' data:",
  'img-src * data: blob:',
  'connect-src * data:',
  'worker-src blob:',
  "base-uri 'none'",
  "frame-ancestors 'self'",
].join('; ');

function page(file: string): RequestHandler {
  return (_request, response) => {
    response.set({ 'content-security-policy': POLICY, 'referrer-policy': 'strict-origin' });
    response.sendFile(file, { root: WEB });
  };
}

const inBrowser: RequestHandler = (request, response, next) => {
  response.vary('accept');
  next(request.accepts('json', 'html') === 'html' ? undefined : 'route');
};

/** Under a mount path, the page's relative links work only from `/maps/`, and not from `/maps`. */
const endInSlash: RequestHandler = ({ baseUrl, originalUrl }, response, next) => {
  if (originalUrl.startsWith(`${baseUrl}/`)) return next();
  response.redirect(`${baseUrl}/${originalUrl.slice(baseUrl.length)}`);
};

/** The viewer and GraphiQL. They hold no data, so they need no token. */
export function pageRoutes(): Router {
  return Router({ strict: true })
    .get('/', endInSlash, page('viewer.html'))
    .get('/graphql', inBrowser, page('graphiql.html'))
    .use('/assets', compression(), express.static(WEB, { index: false }));
}
