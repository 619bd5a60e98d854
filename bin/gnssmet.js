#!/usr/bin/env node
const { existsSync } = require('node:fs');
const path = require('node:path');
const { endWithLauncher, nodeIsSupported, runUnderSupportedNode } = require('./node-runtime.js');

// The same program, bundled without the other commands, starts sooner.
const isSolve = process.argv[2] === 'solve';
const main = path.join(__dirname, '../dist/cli', isSolve ? 'solve.cjs' : 'main.js');

if (!nodeIsSupported) {
  runUnderSupportedNode([__filename, ...process.argv.slice(2)]);
} else if (existsSync(main)) {
  endWithLauncher(__filename);
  require('node:module').enableCompileCache();
  if (isSolve) require('./cached-script.js').runCachedScript(main);
  else require(main);
} else {
  console.error(`gnssmet is not built. Run "npm ci" in ${path.join(__dirname, '..')}`);
  process.exitCode = 1;
}
