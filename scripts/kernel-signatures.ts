/** Reads what a kernel's routines take from its source, and writes that as data and as types. See kernel/base/arrays.as.ts. */
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Fields, Signatures } from '../core/kernel/kernel.ts';

const ARRAY_CLASSES: Readonly<Record<string, string>> = {
  f64: 'Float64Array',
  i32: 'Int32Array',
  u32: 'Uint32Array',
  u16: 'Uint16Array',
  u8: 'Uint8Array',
};
const SCALARS = ['f64', 'i32', 'bool'];

function fieldsOf(text: string, separator: RegExp): Fields {
  return Object.fromEntries([...text.matchAll(separator)].map(([, name, type]) => [name, type]));
}

/** Routines that take addresses are left out: they are called directly. */
export function signaturesOf(folder: string, entry: string): Signatures {
  const source = globSync('**/*.as.ts', { cwd: folder })
    .sort()
    .map((path) => readFileSync(join(folder, path), 'utf8'))
    .join('\n');
  const exported = [...readFileSync(join(folder, entry), 'utf8').matchAll(/^export \{([^}]*)\}/gm)].flatMap(
    ([, names]) => names.match(/\w+/g) ?? [],
  );
  const routines: Record<string, Fields> = {};
  const classes: Record<string, Fields> = {};
  const only = (pattern: string): string | undefined => {
    const matches = [...source.matchAll(new RegExp(pattern, 'gm'))];
    if (matches.length > 1) throw new Error(`the kernel has more than one ${matches[0][0].split(/[({]/)[0]}`);
    return matches.at(0)?.[1];
  };
  const addClasses = (fields: Fields): void => {
    for (const type of Object.values(fields)) {
      const name = /^(?:List<)?([A-Z]\w+)>?$/.exec(type)?.[1];
      if (name === undefined || name in classes) continue;
      classes[name] = fieldsOf(only(`^export class ${name} \\{([^]*?)^\\}`)!, /^ {2}(\w+): ([\w<>]+);/gm);
      addClasses(classes[name]);
    }
  };
  for (const name of exported) {
    const [, parameters, result] =
      /^([^]*)\): (\w+)$/.exec(only(`^export function ${name}\\(([^)]*\\): \\w+)`) ?? '') ?? [];
    if (parameters === undefined || `${parameters} ${result}`.includes('usize')) continue;
    routines[name] = fieldsOf(parameters, /(\w+): ([\w<>]+)/g);
    addClasses(routines[name]);
  }
  return { routines, classes };
}

function typeText(type: string): string {
  if (SCALARS.includes(type)) return type === 'bool' ? 'boolean' : 'number';
  const [, kind, element] = /^(\w+)<(\w+)>$/.exec(type) ?? [];
  if (kind === undefined) return `${type} | Held`;
  if (kind === 'List') return `readonly ${element}[] | Held`;
  return `${kind === 'In' ? 'ArrayLike<number>' : ARRAY_CLASSES[element]} | Held`;
}

function fieldsText(fields: Fields): string {
  return `{ ${Object.entries(fields)
    .map(([name, type]) => `readonly ${name}: ${typeText(type)}`)
    .join('; ')} }`;
}

export function declarationsOf({ routines, classes }: Signatures): string {
  return [
    ...Object.entries(classes).map(([name, fields]) => `export interface ${name} ${fieldsText(fields)}`),
    'export interface Routines {',
    ...Object.entries(routines).map(([name, fields]) => `  readonly ${name}: ${fieldsText(fields)};`),
    '}',
  ].join('\n');
}
