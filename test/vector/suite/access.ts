import { beforeEach, expect, test } from 'vitest';
import { UNRESTRICTED } from '../../../src/base/caller.js';
import { download, DOWNLOADS, type DownloadFormat } from '../../../src/vector/formats/download.js';
import { vectorTile } from '../../../src/vector/tiles/tile.js';
import { failure, feature, user, using, type Fixture } from './fixture.js';

export function access(t: Fixture) {
  const [ann, bob] = [user('ann'), user('bob', 'crew')];

  beforeEach(async () => {
    await t.write([
      feature('open'),
      feature('all', { access: { groups: ['_ALL_'] } }),
      feature('crew', { access: { users: [], groups: ['other', 'crew'] } }),
      feature('nobody', { access: {} }),
    ]);
    await t.write(
      feature('secret', { name: 'secret', secretField: 1, access: { users: ['ann'] } }, 'POINT (0.1 0.1)'),
      'secret',
    );
  });

  test('an item exists for the users and groups that it names, and for all when authentication is off', async () => {
    expect(await t.ids({}, undefined, ann)).toEqual(['all', 'open', 'secret']);
    expect(await t.ids({}, 'name', bob)).toEqual(['all', 'crew', 'open']);
    expect(await t.ids({}, undefined, user('crew', 'ann', 'cre', ''))).toEqual(['all', 'open']);
    expect(await t.ids()).toHaveLength(5);
  });

  test('no way of reading shows a trace of a hidden item', async () => {
    async function everything(caller: typeof ann) {
      const text = async (pieces: AsyncIterable<unknown>, all = '') => {
        for await (const piece of pieces) all += JSON.stringify(piece);
        return all;
      };
      const tile = async (store: Fixture['store']) =>
        Buffer.from(
          await vectorTile(
            store,
            { query: 'max_x:>0 OR id:(all open)' },
            { z: 12, x: 2049, y: 2046 },
            caller,
          ),
        ).toString();
      const formats = Object.keys(DOWNLOADS) as DownloadFormat[];
      const traces = await Promise.all([
        t.store.get(['secret'], caller),
        t.ids('secret', undefined, caller),
        t.ids('id:secret', 'name', caller),
        t.ids({ bbox: [5, 5, 6, 6], relation: 'DISJOINT' }, undefined, caller),
        t.store.count({ query: 'secret' }, caller).then((count) => 'secret'.repeat(count)),
        t.aggregate('geohash;terms:name', {}, caller),
        t.store.indices({}, caller),
        t.store.intersecting([{ type: 'Point', coordinates: [0.1, 0.1] }], 5, caller),
        t.ids('secretFielt:1', undefined, caller).catch((error) => error.message.replace('secretFielt', '')),
        text(t.store.scan({}, caller)),
        tile(t.store),
        tile(using(t.database, { tileFeatures: 1 }).store),
        ...formats.map((format) => text(download(t.store, {}, format, caller))),
      ]);
      return traces.map((trace) => JSON.stringify(trace).includes('secret'));
    }
    expect(await everything(ann)).not.toContain(false);
    expect(await everything(bob)).not.toContain(true);
  });

  test('a hidden item can be neither replaced nor deleted, and the write that tried keeps nothing', async () => {
    await expect(t.write([feature('new'), feature('secret')], 'test', bob)).rejects.toMatchObject(
      failure('FORBIDDEN', /"secret"/),
    );
    expect(await t.store.delete({ ids: ['secret'] }, bob)).toBe(0);
    expect(await t.store.delete({ filter: { query: '*' } }, bob)).toBe(3);
    expect(await t.ids()).toEqual(['nobody', 'secret']);

    const forAnother = feature('gift', { access: { users: ['bob'] } });
    await t.write([feature('secret', { name: 'shared' }), forAnother, forAnother], 'test', ann);
    expect(await t.store.get(['secret'], UNRESTRICTED)).toMatchObject([{ name: 'shared', access: null }]);
  });
}
