import { hash } from 'node:crypto';

const SLOTS = 1 << 16;
/** A key may stand in any slot of one set of so many. */
const WAYS = 8;
/** A thread that holds the lock or a claim for this long, in milliseconds, is taken to have died. */
const LOCK_PATIENCE = 5000;
const CLAIM_PATIENCE = 30_000;

/** The numbers of a slot. A claimed slot has minus the time of the claim for its position. */
const [KEY, CHECK, POSITION, LENGTH, FIELDS] = [0, 1, 2, 3, 4];
/** The control words. */
const [LOCK, CHANGES, GENERATION, BLOCKS_DECODED, HITS] = [0, 1, 2, 3, 4];
const CONTROL_BYTES = 64;
const INDEX_BYTES = 8 * (SLOTS * FIELDS + 1);

export type CacheKey = readonly [number, number];

/** The `index`th of a family of keys that share a `name`. */
export function cacheKeys(name: string): (index: number) => CacheKey {
  const digest = hash('sha1', name, 'buffer');
  const [first, second] = [digest.readUIntLE(0, 6) + 1, digest.readUIntLE(6, 6)];
  return (index) => [first + index, second];
}

/**
 * Bytes that all the pixel threads share, in one ring of shared memory: new entries overwrite the oldest. Nothing
 * is pinned or freed, so a thread that dies leaks nothing. A reader works on the ring itself, and then checks that
 * the writers have not come round to what it read.
 */
export class SharedCache {
  private readonly control: Int32Array;
  private readonly slots: Float64Array;
  /** How many bytes were ever written. */
  private readonly head: BigInt64Array;
  private readonly ring: Uint8Array;

  constructor(readonly memory: SharedArrayBuffer) {
    this.control = new Int32Array(memory, 0, CONTROL_BYTES / 4);
    this.head = new BigInt64Array(memory, CONTROL_BYTES, 1);
    this.slots = new Float64Array(memory, CONTROL_BYTES + 8, SLOTS * FIELDS);
    this.ring = new Uint8Array(memory, CONTROL_BYTES + INDEX_BYTES);
  }

  static create(bytes: number): SharedCache {
    return new SharedCache(
      new SharedArrayBuffer(CONTROL_BYTES + INDEX_BYTES + 8 * Math.ceil(Math.max(bytes, 1 << 20) / 8)),
    );
  }

  /** The largest entry that it keeps. */
  get largest(): number {
    return this.ring.length / 2;
  }

  get bytesHeld(): number {
    return Math.min(this.ring.length, Number(Atomics.load(this.head, 0)));
  }

  get blocksDecoded(): number {
    return Atomics.load(this.control, BLOCKS_DECODED) >>> 0;
  }

  get hits(): number {
    return Atomics.load(this.control, HITS) >>> 0;
  }

  countDecodedBlock(): void {
    Atomics.add(this.control, BLOCKS_DECODED, 1);
  }

  /**
   * Gives the entry to `use`, which may be called again and must not keep the bytes. Otherwise the caller has
   * "claimed" it and must `put` or `release` it, or another is "loading" it.
   */
  take(key: CacheKey, use: (bytes: Uint8Array) => void): 'used' | 'claimed' | 'loading' {
    for (;;) {
      this.lock();
      const slot = this.slotFor(key);
      const [position, length] = [this.slots[slot + POSITION], this.slots[slot + LENGTH]];
      const mine =
        this.slots[slot + KEY] === key[0] && this.slots[slot + CHECK] === key[1] && this.isLive(slot);
      if (!mine) this.slots.set([...key, -Date.now(), Atomics.load(this.control, GENERATION)], slot);
      this.unlock();
      if (!mine) return 'claimed';
      if (position < 0) return 'loading';
      const start = position % this.ring.length;
      use(this.ring.subarray(start, start + length));
      if (!this.isIntact(position)) continue;
      Atomics.add(this.control, HITS, 1);
      return 'used';
    }
  }

  put(key: CacheKey, bytes: Uint8Array): void {
    if (bytes.length > this.largest) return this.release(key);
    this.lock();
    let position = Number(Atomics.load(this.head, 0));
    const room = this.ring.length - (position % this.ring.length);
    if (room < bytes.length) position += room;
    Atomics.store(this.head, 0, BigInt(position + 8 * Math.ceil(bytes.length / 8)));
    // Buffer's copy is a plain memmove, where `set` on shared memory goes word by word.
    Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).copy(this.ring, position % this.ring.length);
    this.slots.set([...key, position, bytes.length], this.slotFor(key));
    this.unlock();
    this.announce();
  }

  release(key: CacheKey): void {
    this.lock();
    const slot = this.slotFor(key);
    if (this.slots[slot + KEY] === key[0] && this.slots[slot + POSITION] < 0) this.slots[slot + KEY] = 0;
    this.unlock();
    this.announce();
  }

  /** Voids every claim, for when a thread has died. */
  forgetClaims(): void {
    Atomics.add(this.control, GENERATION, 1);
    this.announce();
  }

  /** Call it before `take`. What it gives resolves once an entry has been put or released since. */
  watch(): () => Promise<unknown> {
    const seen = Atomics.load(this.control, CHANGES);
    return async () => Atomics.waitAsync(this.control, CHANGES, seen, 1000).value;
  }

  private announce(): void {
    Atomics.add(this.control, CHANGES, 1);
    Atomics.notify(this.control, CHANGES);
  }

  private isIntact(position: number): boolean {
    return Number(Atomics.load(this.head, 0)) <= position + this.ring.length;
  }

  private isLive(slot: number): boolean {
    const position = this.slots[slot + POSITION];
    if (position >= 0) return this.slots[slot + KEY] !== 0 && this.isIntact(position);
    return (
      this.slots[slot + LENGTH] === Atomics.load(this.control, GENERATION) &&
      Date.now() + position < CLAIM_PATIENCE
    );
  }

  /** The key's own slot, or else the one in its set that is least worth keeping. */
  private slotFor([key, check]: CacheKey): number {
    const first = (key % (SLOTS / WAYS)) * WAYS * FIELDS;
    let [victim, oldest] = [first, Infinity];
    for (let slot = first; slot < first + WAYS * FIELDS; slot += FIELDS) {
      if (this.slots[slot + KEY] === key && this.slots[slot + CHECK] === check) return slot;
      const position = this.slots[slot + POSITION];
      const age = this.slots[slot + KEY] === 0 ? -1 : position < 0 ? Number.MAX_VALUE : position;
      if (age < oldest) [victim, oldest] = [slot, age];
    }
    return victim;
  }

  private lock(): void {
    while (Atomics.compareExchange(this.control, LOCK, 0, 1) !== 0) {
      if (Atomics.wait(this.control, LOCK, 1, LOCK_PATIENCE) === 'timed-out') return;
    }
  }

  private unlock(): void {
    Atomics.store(this.control, LOCK, 0);
    Atomics.notify(this.control, LOCK);
  }
}

/** Gives each entry to `use`. `load` gets those that nobody has or is loading, and hands each to `keep`. */
export async function useEntries<Entry extends { key: CacheKey }>(
  cache: SharedCache,
  entries: Entry[],
  use: (entry: Entry, bytes: Uint8Array) => void,
  load: (entries: Entry[], keep: (entry: Entry, bytes: Uint8Array) => void) => Promise<void>,
): Promise<void> {
  for (let waiting = entries; waiting.length > 0;) {
    const changed = cache.watch();
    const outcomes = waiting.map((entry) => cache.take(entry.key, (bytes) => use(entry, bytes)));
    const claimed = new Set(waiting.filter((_, index) => outcomes[index] === 'claimed'));
    waiting = waiting.filter((_, index) => outcomes[index] === 'loading');
    if (claimed.size === 0) {
      if (waiting.length > 0) await changed();
      continue;
    }
    try {
      await load([...claimed], (entry, bytes) => {
        cache.put(entry.key, bytes);
        claimed.delete(entry);
        use(entry, bytes);
      });
    } finally {
      for (const entry of claimed) cache.release(entry.key);
    }
  }
}
