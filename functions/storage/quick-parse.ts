/**
 * Gives what `schema.parse` gives, but keeps every part of the value that is already as the schema would make it. Zod
 * copies all, and its compiled parsers are so long that V8 takes more time to optimise them than they save a batch.
 * Only the plainest kinds of schema are walked here. Zod parses the others, and words every refusal.
 */
import type * as z from 'zod';

type Schema = z.core.$ZodType;
type Properties = Record<string, unknown>;
/** Gives the parsed value, or `REFUSED`. */
type Fit = (value: unknown) => unknown;

const REFUSED = Symbol('refused');

const fitText: Fit = (value) => (typeof value === 'string' ? value : REFUSED);
const fitFinite: Fit = (value) => (Number.isFinite(value) ? value : REFUSED);
const fitWhole: Fit = (value) => (Number.isSafeInteger(value) ? value : REFUSED);
const fitBoolean: Fit = (value) => (typeof value === 'boolean' ? value : REFUSED);

const fits = new WeakMap<Schema, Fit>();

/** For plain data, such as JSON gives. The result may share parts with `value`, and is not frozen where the schema is read-only. */
export function quickParse<Value>(schema: z.ZodType<Value>, value: unknown): Value {
  const fitted = fitOf(schema)(value);
  return fitted === REFUSED ? schema.parse(value) : (fitted as Value);
}

function fitOf(schema: Schema): Fit {
  const byZod: Fit = (value) => {
    const { success, data } = (schema as z.ZodType).safeParse(value);
    return success ? data : REFUSED;
  };
  // Set first, for a schema that holds itself.
  if (!fits.has(schema)) fits.set(schema, byZod).set(schema, walkerOf(schema as z.core.$ZodTypes, byZod) ?? byZod);
  return fits.get(schema)!;
}

function walkerOf({ _zod: { def, values } }: z.core.$ZodTypes, byZod: Fit): Fit | undefined {
  if ('coerce' in def && def.coerce) return undefined;
  const checks = [...('check' in def ? [def] : []), ...(def.checks ?? []).map(({ _zod }) => _zod.def)];
  if (checks.length > 0) {
    const isWhole = def.type === 'number' && checks.every((check) => 'format' in check && check.format === 'safeint');
    if (isWhole) return fitWhole;
    return def.type === 'number' || def.type === 'string' ? rememberingLast(byZod) : undefined;
  }
  switch (def.type) {
    case 'string':
      return fitText;
    case 'number':
      return fitFinite;
    case 'boolean':
      return fitBoolean;
    case 'enum':
    case 'literal':
      return (value) => ((values as ReadonlySet<unknown>).has(value) ? value : REFUSED);
    case 'readonly':
      return fitOf(def.innerType);
    case 'optional':
    case 'default':
      return unlessUndefined(fitOf(def.innerType), byZod);
    case 'array':
      return listFit([fitOf(def.element)]);
    case 'tuple':
      return def.rest ? undefined : firstOf(listFit(def.items.map(fitOf), def.items.length), byZod);
    case 'union':
      if (def.inclusive === false && !('discriminator' in def)) return undefined;
      return def.options.reduceRight((later, option) => firstOf(fitOf(option), later), byZod);
    case 'object':
      return objectFit(def, byZod);
    case 'record':
      return def.partial || def.keyType._zod.def.type === 'string' ? firstOf(recordFit(def), byZod) : undefined;
    case 'pipe':
      return transformFit(def);
    default:
      return undefined;
  }
}

/** For a number or a text. Settings come again with every station. */
function rememberingLast(fit: Fit): Fit {
  let last: { readonly value: unknown; readonly fitted: unknown } | undefined;
  return (value) => {
    if (!last || last.value !== value) last = { value, fitted: fit(value) };
    return last.fitted;
  };
}

function unlessUndefined(fit: Fit, byZod: Fit): Fit {
  return (value) => (value === undefined ? byZod(value) : (fit(value) ?? byZod(value)));
}

function firstOf(fit: Fit, otherwise: Fit): Fit {
  return (value) => {
    const fitted = fit(value);
    return fitted === REFUSED ? otherwise(value) : fitted;
  };
}

/** A transform with a second parameter may report issues through it. */
function transformFit({ in: input, out, transform: codec }: z.core.$ZodPipeDef): Fit | undefined {
  const { def } = (out as z.core.$ZodTypes)._zod;
  if (codec || def.type !== 'transform' || def.checks?.length || def.transform.length !== 1) return undefined;
  const [fit, transform] = [fitOf(input), def.transform as Fit];
  return (value) => {
    const fitted = fit(value);
    return fitted === REFUSED ? REFUSED : transform(fitted);
  };
}

/** With a `length` each item has its own fit. Without, the first serves all. */
function listFit(itemFits: readonly Fit[], length?: number): Fit {
  return (value) => {
    if (!Array.isArray(value) || value.length !== (length ?? value.length)) return REFUSED;
    let list: unknown[] = value;
    for (let index = 0; index < value.length; index++) {
      const item: unknown = value[index];
      const fitted = itemFits[length === undefined ? 0 : index](item);
      if (fitted === item) continue;
      if (fitted === REFUSED) return REFUSED;
      if (list === value) list = [...value];
      list[index] = fitted;
    }
    return list;
  };
}

function isPlain(value: unknown): value is Properties {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function recordFit({ keyType, valueType }: z.core.$ZodRecordDef): Fit {
  const [fitKey, fitValue] = [fitOf(keyType), fitOf(valueType)];
  return (value) => {
    if (!isPlain(value)) return REFUSED;
    let record = value;
    for (const key of Object.keys(value)) {
      const fitted = fitValue(value[key]);
      if (fitted === REFUSED || key === '__proto__' || fitKey(key) !== key) return REFUSED;
      if (fitted === value[key]) continue;
      if (record === value) record = { ...value };
      record[key] = fitted;
    }
    return record;
  };
}

/** Zod leaves the properties in the schema's order, on which digests rest. */
function objectFit({ shape, catchall }: z.core.$ZodObjectDef, byZod: Fit): Fit {
  const names = Object.keys(shape);
  const propertyFits = names.map((name) => fitOf(shape[name]));
  const mayLack = names.map(
    (name) => shape[name]._zod.def.type === 'optional' && fitOf(shape[name])(undefined) === undefined,
  );
  const leastEnd = mayLack.lastIndexOf(false) + 1;

  /** Undefined unless it has all that it must, in order, and no more. */
  function fitInOrder(value: Properties): unknown {
    let object = value;
    let at = 0;
    for (const name in value) {
      while (at < names.length && names[at] !== name && mayLack[at]) at++;
      if (at === names.length || names[at] !== name) return undefined;
      const property = value[name];
      const fitted = propertyFits[at++](property);
      if (fitted === property) continue;
      if (fitted === REFUSED) return REFUSED;
      if (object === value) object = { ...value };
      object[name] = fitted;
    }
    return at < leastEnd ? undefined : object;
  }

  function fitInAnyOrder(value: Properties): unknown {
    if (catchall) return undefined;
    const ordered: Properties = {};
    for (const name of names) if (name in value) ordered[name] = value[name];
    return fitInOrder(ordered);
  }

  return (value) => {
    const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
    if (!isObject) return REFUSED;
    return fitInOrder(value as Properties) ?? fitInAnyOrder(value as Properties) ?? byZod(value);
  };
}
