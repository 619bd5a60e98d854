/** The layers of the source. `npm run lint` holds every import to them. */

/**
 * What each folder holds, from the top layer down. `.` stands for the folder's own files. An import must go to a lower
 * layer, so those on one line do not import each other.
 */
const LAYERS: Readonly<Record<string, readonly string[]>> = {
  '': ['cli', 'infra viewer', 'functions', 'kernel', 'core'],
  // Of core it imports only constants. Core gets it compiled, through core/kernel.
  kernel: ['.', 'estimation formats gnss records', 'algebra', 'base'],
  cli: [
    '. demo',
    'commands',
    'init local reprocess status trend products stations upload validate inspect',
    'solve view',
    'remote map output summary',
    'options',
    'input http',
    'terminal',
  ],
  'cli/local': ['server', '.'],
  infra: ['.', 'monitoring viewer', 'deployment'],
  viewer: ['.', 'network station-panel validation', 'controls charts', 'map', 'data', 'base'],
  functions: [
    // It runs the code of `ingest`.
    'triage',
    'fetch collect stream intake register ingest collate schedule network solve aggregate deliver coordinates watch campaign reprocess validate pack site',
    'aws campaign-state publishing',
    'readers',
    'storage transfer',
    'runtime',
    'topology',
    'settings',
    'messages',
    'names',
  ],
  core: [
    '.',
    'reports live-page simulation',
    'maps model-bias',
    'validation climate charts',
    'series',
    'processing',
    'formats',
    'estimation',
    'gnss',
    'meteorology',
    'model',
    'geodesy algebra',
    'kernel',
    'base',
  ],
  'functions/stream': ['.', 'ntrip'],
  'core/climate': ['trend', 'steps'],
  'core/processing': ['.', 'files', 'span', 'window delivery', 'clusters quality register', 'products'],
  'core/formats': [
    'nwp imagery',
    'conversion stations profiles series',
    'delays products weather',
    'grib bufr',
    'observations',
    'rtcm',
    'table compression netcdf binary',
    'text',
  ],
  'core/formats/delays': ['.', 'bufr cost716 sinex-tro'],
  'core/formats/products': ['.', 'antex biases clock-rinex sp3'],
  'core/formats/profiles': ['.', 'netcdf-levels'],
  'core/formats/stations': ['.', 'sinex site-log'],
  'core/estimation': ['network', '.'],
  'core/meteorology': ['reduction', 'field surface profiles', '.'],
};

const OUTSIDE_THE_PRODUCT = ['test', 'bench', 'scripts'];

/** Why one file may not import another, or `undefined` if it may. Both paths start at the project's root. */
export function layerFault(importer: string, imported: string): string | undefined {
  const [from, to] = [importer.split('/'), imported.split('/')];
  const depth = from.findIndex((name, index) => name !== to[index]);
  if (depth < 0 || OUTSIDE_THE_PRODUCT.includes(from[0]) || to.length === 1) return undefined;
  const parent = from.slice(0, depth).join('/');
  const layers = (LAYERS[parent] ?? []).map((line) => line.split(' '));
  const [upper, lower] = [from, to].map((path) => (path.length > depth + 1 ? path[depth] : '.'));
  if (upper === lower) return undefined;
  const [upperLayer, lowerLayer] = [upper, lower].map((name) => layers.findIndex((layer) => layer.includes(name)));
  const path = (name: string): string => [parent, name].filter(Boolean).join('/');
  if (upperLayer < 0 || lowerLayer < 0) {
    return `${path(upperLayer < 0 ? upper : lower)} has no layer in scripts/lint/layers.ts`;
  }
  return upperLayer < lowerLayer ? undefined : `${path(upper)} may not import ${path(lower)}, which is not below it`;
}
