import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { download } from './client.js';

const WORLD = 2 * Math.PI * 6378137;

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  probe.close();
  return port;
}

/** MapServer under lighttpd's FastCGI, a process for each core, with the file kept open. Gives a tile's URL. */
export async function startMapServer(bench, scene, [low, high]) {
  const [folder, port] = [bench.scratch(), await freePort()];
  const write = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));
  const map = write(
    'scene.map',
    `MAP PROJECTION "init=epsg:3857" END
       OUTPUTFORMAT NAME "png" DRIVER AGG/PNG MIMETYPE "image/png" IMAGEMODE RGBA END
       WEB METADATA "wms_enable_request" "*" "wms_srs" "EPSG:3857" END END
       LAYER NAME "scene" TYPE RASTER STATUS ON DATA "${scene}" PROJECTION "init=epsg:32613" END
         PROCESSING "BANDS=3,2,1" PROCESSING "SCALE=${low},${high}" PROCESSING "RESAMPLE=BILINEAR" PROCESSING "CLOSE_CONNECTION=DEFER"
       END
     END`,
  );
  const settings = write('mapserver.conf', `CONFIG ENV MS_MAPFILE "${map}" END END`);
  const config = write(
    'lighttpd.conf',
    `server.document-root = "${folder}"
     server.bind = "127.0.0.1"
     server.port = ${port}
     server.modules = ("mod_fastcgi")
     fastcgi.server = ("/wms" => (("socket" => "${folder}/socket", "bin-path" => "/usr/bin/mapserv", "check-local" => "disable",
       "max-procs" => ${availableParallelism()}, "bin-environment" => ("MAPSERVER_CONFIG_FILE" => "${settings}"))))`,
  );
  // Its own process group, so that the FastCGI processes end with it.
  const child = spawn('/usr/sbin/lighttpd', ['-D', '-f', config], { stdio: 'ignore', detached: true });
  bench.after(() => process.kill(-child.pid, 'SIGKILL'));

  const urlOf = ([z, x, y]) => {
    const side = WORLD / 2 ** z;
    const box = [
      x * side - WORLD / 2,
      WORLD / 2 - (y + 1) * side,
      (x + 1) * side - WORLD / 2,
      WORLD / 2 - y * side,
    ];
    return `http://127.0.0.1:${port}/wms?SERVICE=WMS&VERSION=1.1.1&REQUEST=GetMap&LAYERS=scene&STYLES=&SRS=EPSG:3857&WIDTH=256&HEIGHT=256&FORMAT=image/png&TRANSPARENT=TRUE&BBOX=${box}`;
  };
  for (let attempt = 0; attempt < 50 && !(await download(urlOf([0, 0, 0])).catch(() => false)); attempt++)
    await sleep(100);
  return urlOf;
}
