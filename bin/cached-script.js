// Runs a CommonJS bundle from the bytecode of an earlier run. Node's own compile cache is written as a module loads, so
// it lacks every function that is compiled when first called: a sixth of the time of a short `solve`.
const { readFileSync, renameSync, rmSync, writeFileSync } = require('node:fs');
const { createRequire, getCompileCacheDir } = require('node:module');
const path = require('node:path');
const { Script } = require('node:vm');
const { crc32 } = require('node:zlib');

/** A run as short as `--help` has compiled little, and leaves the cache to a later one. */
const LEAST_KEPT_RUN_US = 300_000;

/** V8 checks neither its data nor the source, but for its length. So both are summed, into the file's last 4 bytes. */
function readBytecode(file, sourceSum) {
  try {
    const stored = readFileSync(file);
    const bytecode = stored.subarray(0, -4);
    return crc32(bytecode, sourceSum) === stored.readUInt32LE(bytecode.length) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

function writeBytecode(file, sourceSum, bytecode) {
  const sum = Buffer.alloc(4);
  sum.writeUInt32LE(crc32(bytecode, sourceSum));
  const draft = `${file}.${process.pid}`;
  try {
    writeFileSync(draft, Buffer.concat([bytecode, sum]), { flag: 'wx', mode: 0o600 });
    renameSync(draft, file);
  } catch {
    // The next run compiles again.
    rmSync(draft, { force: true });
  }
}

/** The bytecode lies in the folder of Node's compile cache. If that is disabled, none is kept. */
function runCachedScript(filename) {
  const source = readFileSync(filename);
  const sourceSum = crc32(source);
  const folder = getCompileCacheDir();
  const file = folder && path.join(folder, `gnssmet-${crc32(filename).toString(16)}`);
  const cachedData = file ? readBytecode(file, sourceSum) : undefined;
  const script = new Script(`(function (require, __filename) {${source.toString()}\n})`, { filename, cachedData });
  if (file && (!cachedData || script.cachedDataRejected)) {
    process.once('exit', () => {
      if (process.cpuUsage().user >= LEAST_KEPT_RUN_US) writeBytecode(file, sourceSum, script.createCachedData());
    });
  }
  script.runInThisContext()(createRequire(filename), filename);
}

module.exports = { runCachedScript };
