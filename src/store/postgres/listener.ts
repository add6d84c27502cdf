import { EventEmitter } from 'node:events';
import pg from 'pg';
import { clientSettings, explain } from './pool.js';

/** Every channel shares this one of PostgreSQL's: a notice is the channel's name, a newline, and the text. */
export const SHARED_CHANNEL = 'swath';

const RETRY_MILLISECONDS = 500;

/** One connection that listens for all of a replica's subscribers, and comes back when it is lost. */
export class Listener {
  private readonly channels = new EventEmitter().setMaxListeners(0);
  private client?: Promise<pg.Client>;
  private retry?: NodeJS.Timeout;
  private closed = false;

  constructor(private readonly url: string) {}

  private async connect(): Promise<pg.Client> {
    const client = new pg.Client(clientSettings(this.url)).on('error', () => {});
    client.on('notification', ({ payload = '' }) => {
      const end = payload.indexOf('\n');
      this.channels.emit(payload.slice(0, end), payload.slice(end + 1));
    });
    try {
      await client.connect();
      await client.query(`LISTEN ${SHARED_CHANNEL}`);
    } catch (error) {
      this.lost();
      void client.end();
      throw explain(error);
    }
    return client.on('end', () => this.lost());
  }

  private lost(): void {
    this.client = undefined;
    clearTimeout(this.retry);
    if (this.closed) return;
    this.retry = setTimeout(() => {
      (this.client ??= this.connect()).then(
        () => this.channels.eventNames().forEach((channel) => this.channels.emit(channel, null)),
        () => {},
      );
    }, RETRY_MILLISECONDS);
  }

  async listen(channel: string, handler: (text: string | null) => void): Promise<() => void> {
    await (this.client ??= this.connect());
    this.channels.on(channel, handler);
    return () => void this.channels.off(channel, handler);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.retry);
    await (await this.client?.catch(() => undefined))?.end();
  }
}
