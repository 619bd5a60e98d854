/** Compiles kernel/. Run as a script, it rewrites the modules that carry the binaries. */
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import asc from 'assemblyscript/asc';
import { declarationsOf, signaturesOf } from './kernel-signatures.ts';

const ROOT = resolve(import.meta.dirname, '..');
/** Warning 112 is about vectors passed to JavaScript, but is also given for those passed between files. */
const OPTIONS = '-O3 --runtime stub --noAssert --disableWarning 112'.split(' ');
/** Fused multiply-add needs relaxed SIMD, which Node 20 lacks. */
const FEATURES = { fused: 'simd,relaxed-simd', plain: 'simd' };

/** In base 64. */
async function compile(entry: string, features: string, ...options: string[]): Promise<string> {
  let binary = '';
  const { error } = await asc.main(
    [`kernel/${entry}`, '--baseDir', ROOT, '--outFile', 'kernel.wasm', ...OPTIONS, '--enable', features, ...options],
    {
      stderr: process.stderr,
      writeFile: (_name, contents) => {
        binary = Buffer.from(contents).toString('base64');
      },
    },
  );
  if (error) throw error;
  return binary;
}

function headerOf(entry: string): string {
  return `/** Generated from kernel/${entry} by \`npm run build:kernel\`. A test checks that the two agree. */`;
}

async function numericsModule(entry: string): Promise<string> {
  const signatures = signaturesOf(join(ROOT, 'kernel'), entry);
  return `${headerOf(entry)}
import type { Held, Signatures } from './kernel.ts';

${declarationsOf(signatures)}

export const SIGNATURES: Signatures = ${JSON.stringify(signatures)};

export const FUSED_BASE64: string = '${await compile(entry, FEATURES.fused)}';

export const PLAIN_BASE64: string = '${await compile(entry, FEATURES.plain)}';
`;
}

async function recordsModule(entry: string): Promise<string> {
  const binary = await compile(entry, FEATURES.plain, '--importMemory');
  return `${headerOf(entry)}\nexport const RECORDS_BASE64: string = '${binary}';\n`;
}

/** What each generated file should hold, by its path. */
export const GENERATED: Readonly<Record<string, () => Promise<string>>> = {
  'core/kernel/numerics-binary.ts': () => numericsModule('numerics.as.ts'),
  'core/formats/observations/records-binary.ts': () => recordsModule('records.as.ts'),
};

if (import.meta.main) {
  for (const [path, generate] of Object.entries(GENERATED)) writeFileSync(join(ROOT, path), await generate());
}
