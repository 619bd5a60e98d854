// Runs a CommonJS bundle from the bytecode of an earlier run. Node's own compile cache is written as a module loads, so
// it lacks every function that is compiled when first called: a sixth of the time of a short `solve`.
const { readFileSync, renameSync, rmSync, writeFileSync } = require('node:fs');
const { createRequire, getCompileCacheDir } = require('node:module');
const path = require('node:path');
const { Script } = require('node:vm');
const { crc32 } = require('node:zlib');

/** A run as short as `--help` has compiled little, and leaves the cache to a later one. */
const LEAST_KEPT_RUN_US = 200_000;
const [OPENING, CLOSING] = ['(function (require, __filename) {', '\n})'].map((text) => Buffer.from(text));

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

/** The first script that V8 accepts the bytecode for, or else one without. */
function compile(filename, source, sourceSum, files) {
  const wrapped = Buffer.concat([OPENING, source, CLOSING]).toString();
  for (const file of files) {
    const cachedData = readBytecode(file, sourceSum);
    const script = cachedData && new Script(wrapped, { filename, cachedData });
    if (script && !script.cachedDataRejected) return { script, isCached: true };
  }
  return { script: new Script(wrapped, { filename }), isCached: false };
}

/**
 * The build leaves bytecode beside the bundle, which suits the Node that it ran under. That for another is kept in the
 * folder of Node's compile cache. If that is disabled, none is used.
 */
function runCachedScript(filename) {
  const source = readFileSync(filename);
  const sourceSum = crc32(source);
  const folder = getCompileCacheDir();
  const file = folder && path.join(folder, `gnssmet-${crc32(filename).toString(16)}`);
  const { script, isCached } = compile(filename, source, sourceSum, file ? [file, `${filename}.bytecode`] : []);
  if (file && !isCached) {
    process.once('exit', () => {
      if (process.cpuUsage().user >= LEAST_KEPT_RUN_US) writeBytecode(file, sourceSum, script.createCachedData());
    });
  }
  script.runInThisContext()(createRequire(filename), filename);
}

module.exports = { runCachedScript };
