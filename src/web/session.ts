import { createClient, type Client } from 'graphql-ws';

// Relative, so that the pages work under a proxy's path too.
export const ENDPOINT = new URL('graphql', location.href).href;

const TOKEN = 'swath.token';

/** The token lasts as long as the tab, is shared by the viewer and GraphiQL, and never enters a URL. */
export function saveToken(token: string): void {
  sessionStorage.setItem(TOKEN, token.trim().replace(/^Bearer\s+/i, ''));
}

export function savedToken(): string {
  return sessionStorage.getItem(TOKEN) ?? '';
}

export function authorization(): Record<string, string> {
  return savedToken() ? { authorization: `Bearer ${savedToken()}` } : {};
}

export function socketClient(headers: Record<string, unknown> = authorization()): Client {
  return createClient({ url: ENDPOINT.replace(/^http/, 'ws'), connectionParams: headers });
}
