/** Real streams of corrections: the figures under "Real-time corrections" in docs/products.md. Needs RTKLIB. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { decompress } from '../../core/formats/compression/decompress.ts';
import { readProductFile } from '../../core/formats/products/product-file.ts';
import { frameOf, RtcmFramer } from '../../core/formats/rtcm/frame.ts';
import { readStationTable } from '../../core/formats/stations/station-table.ts';
import { localAxes, toGeodetic } from '../../core/geodesy/ellipsoid.ts';
import { formatGps, gpsFromCalendar } from '../../core/geodesy/time.ts';
import { distance, dot, subtract } from '../../core/geodesy/vector.ts';
import { broadcastClockS, broadcastMotion } from '../../core/gnss/broadcast-orbit.ts';
import { satelliteStatesAt } from '../../core/gnss/satellite-states.ts';
import { SPEED_OF_LIGHT_M_S } from '../../core/gnss/constants.ts';
import { satelliteId, satelliteName, systemOf } from '../../core/model/satellite.ts';
import { solveFiles } from '../../core/processing/files/solve-files.ts';
import { matchedProducts } from '../../core/processing/products/foreign-clocks.ts';
import { realTimeProducts } from '../../core/processing/products/real-time.ts';
import { sharedData } from './shared-data.ts';

const file = (path) => ({
  name: path.split('/').at(-1),
  bytes: decompress(readFileSync(sharedData(path)), path)[0].bytes,
});
const read = ({ name, bytes }) => readProductFile(bytes, name);
const aira = (path) => file(`extra/aira-2026/${path}`);
const [ssr, navigation] = ['igsrts_ssr.rtcm3', 'igsrts_brdc.nav.gz'].map((name) => aira(`products/${name}`));
const folder = mkdtempSync(join(tmpdir(), 'corrections-'));
afterAll(() => rmSync(folder, { recursive: true }));
const line = (content, label) => `${content.padEnd(60)}${label}\n`;

/** RTKLIB traces each observed satellite's position and clock, so it is given made-up observations of them all. */
function rtklibStates(table, recording, ephemerides) {
  const names = [...table.satellites.keys()].map(satelliteName);
  const epochs = Array.from(table.epochs, (time) => {
    const head = `> ${formatGps(time).replace(/[-:]/g, ' ')}.0000000  0${String((names.length / 2) >> 0).padStart(3)}\n`;
    // It takes no more than 64 to an epoch.
    const half = names.filter((_, i) => (i + time / 300) % 2 === 0).slice(0, (names.length / 2) >> 0);
    return head + half.map((name) => `${name}  22000000.000\n`).join('');
  });
  const header = [
    line('     3.04           OBSERVATION DATA    M', 'RINEX VERSION / TYPE'),
    ...['G', 'R', 'E'].map((system) => line(`${system}    1 C1C`, 'SYS / # / OBS TYPES')),
    line('', 'END OF HEADER'),
  ];
  const inputs = { 'a.obs': header.join('') + epochs.join(''), 'a.nav': ephemerides, 'a.rtcm3': recording };
  for (const [name, content] of Object.entries(inputs)) writeFileSync(join(folder, name), content);
  writeFileSync(join(folder, 'a.conf'), 'pos1-posmode=single\npos1-sateph=brdc+ssrapc\npos1-navsys=13\n');
  execFileSync('rnx2rtkp', ['-k', 'a.conf', '-x', '4', '-o', 'a.pos', ...Object.keys(inputs)], {
    cwd: folder,
    stdio: 'ignore',
  });
  const trace = readFileSync(join(folder, 'a.pos.trace'), 'latin1');
  const rows = trace.matchAll(
    /(\d{4})\/(\d\d)\/(\d\d) (\d\d):(\d\d):([\d.]+) sat= *(\d+) rs= *(\S+) +(\S+) +(\S+) dts= *(\S+)/g,
  );
  return Array.from(rows, (row) => row.slice(1).map(Number))
    .map(([year, month, day, hour, minute, second, number, x, y, z, clockNs]) => ({
      time: gpsFromCalendar(year, month, day, hour, minute, 0) + second,
      satellite:
        number <= 32
          ? satelliteId('G', number)
          : number <= 59
            ? satelliteId('R', number - 32)
            : satelliteId('E', number - 59),
      positionM: [x, y, z],
      clockM: 1e-9 * clockNs * SPEED_OF_LIGHT_M_S,
    }))
    .filter(({ positionM }) => positionM[0] !== 0);
}

describe('aira-2026', () => {
  it('gives the orbits and clocks that RTKLIB gives', () => {
    const files = [ssr, navigation].map(read);
    // RTKLIB leaves the code biases out of its clocks.
    for (const stream of files[0].products.broadcast[0].streams) stream.biases = [];
    const products = matchedProducts(files);
    const differences = rtklibStates(products.realTime[0], ssr.bytes, navigation.bytes).flatMap((theirs) => {
      const epoch = 300 * Math.round(theirs.time / 300);
      const ours = satelliteStatesAt(products, epoch).shiftedBy(theirs.time - epoch)(theirs.satellite);
      if (!ours?.clock.precise) return [];
      return [
        {
          system: systemOf(theirs.satellite),
          orbitM: distance(ours.orbit.positionM, theirs.positionM),
          clockM: ours.clockM - theirs.clockM,
        },
      ];
    });
    for (const system of 'GRE') {
      const own = differences.filter((each) => each.system === system);
      const rmsMm = (key) => 1000 * Math.sqrt(own.reduce((sum, each) => sum + each[key] ** 2, 0) / own.length);
      expect(own.length).toBeGreaterThan(40);
      // The trace gives times to a microsecond, which is 4 mm along the track.
      expect(rmsMm('orbitM')).toBeLessThan(1.5);
      expect(rmsMm('clockM')).toBeLessThan(0.2);
    }
  });

  it('gives the same orbits and clocks when it is cut into pieces, as a collector hands it on', () => {
    const frames: Uint8Array[] = [];
    new RtcmFramer((_, message) => frames.push(frameOf(message))).push(ssr.bytes);
    const size = Math.ceil(frames.length / 9);
    const pieces = Array.from({ length: 9 }, (_, at) => ({
      name: `streams/igs/clk/20260522t1200${at}0.rtcm3`,
      bytes: Buffer.concat(frames.slice(at * size, (at + 1) * size)),
    }));

    const [whole, cut] = [[ssr], pieces].map((files) => matchedProducts([...files, navigation].map(read)).realTime);

    expect(whole[0].satellites.size).toBeGreaterThan(60);
    expect(cut.map(({ satellites }) => satellites)).toEqual(whole.map(({ satellites }) => satellites));
  });

  it('puts the station where the IGS does', async () => {
    const observations = aira('obs/igsrts_aira.obs.gz');
    // The header names no antenna. It is the only one in the set's ANTEX.
    const text = Buffer.from(observations.bytes)
      .toString('latin1')
      .replace(/^ {60}(?=ANT # \/ TYPE)/m, `${' '.repeat(20)}TRM59800.00     SCIS`.padEnd(60));
    const { solutions, rows } = await solveFiles({
      observations: [{ name: 'aira1420.26o', bytes: Buffer.from(text, 'latin1') }],
      products: [ssr, navigation, aira('products/igs20_aira.atx.gz')],
    });
    const [{ markerM }] = readStationTable(aira('reference-xyz.csv').bytes, 'reference');
    const errorM = subtract(solutions[0].markerM, markerM);
    const { east, north, up } = localAxes(toGeodetic(markerM));
    expect(rows.map(({ method }) => method)).toEqual(['ppp', 'ppp', 'ppp']);
    expect(Math.hypot(dot(errorM, east), dot(errorM, north))).toBeLessThan(0.05);
    expect(Math.abs(dot(errorM, up))).toBeLessThan(0.05);
  });

  it('has code biases of the sign that the broadcast group delays have', () => {
    const [{ biases }] = read(ssr).products.broadcast[0].streams;
    const records = Buffer.from(navigation.bytes)
      .toString()
      .matchAll(/^G(\d\d).*\n(?:.*\n){5}.{42}(.{19})/gm);
    const pairs = [...records].flatMap(([, number, delay]) => {
      const found = biases.find(({ satellite }) => satellite === satelliteId('G', Number(number)))?.biasesM;
      // L2 is later than L1 by (γ − 1) TGD, and what is added to it takes that off.
      const laterM = ((77 / 60) ** 2 - 1) * SPEED_OF_LIGHT_M_S * Number(delay.replace('D', 'e'));
      return found?.C2W === undefined ? [] : [[found.C1W - found.C2W, laterM]];
    });
    const [meanX, meanY] = [0, 1].map((i) => pairs.reduce((sum, pair) => sum + pair[i], 0) / pairs.length);
    const moment = (of) => pairs.reduce((sum, [x, y]) => sum + of(x - meanX, y - meanY), 0);
    // The wrong sign would give a slope of −1. Broadcast delays are themselves decimetres off.
    expect(Math.abs(moment((x, y) => x * y) / moment((_, y) => y * y) - 1)).toBeLessThan(0.15);
  });
});

describe('real recordings', () => {
  const sample = (name) => read(file(`samples/rtcm/${name}`));

  it.each([
    ['bds-clk.rtcm', 'CEGR', 2],
    ['idd2023229c.rtc', 'EG', 2],
    ['pygpsdata-NTRIP-4076.log', 'CEGR', 2],
    // Its corrections run to 30 m. A misread field would have a median of 100 m.
    ['separate_clk_orbit.rtcm', 'EGR', 10],
  ])('reads every message of %s', (name, systems, medianM) => {
    const { warnings, products } = sample(name);
    const orbits = products.broadcast[0].streams.flatMap((stream) => stream.orbits);
    expect(warnings).toEqual([expect.stringContaining("taken as the antenna's")]);
    expect(
      [...new Set(orbits.map(({ satellite }) => systemOf(satellite)))].toSorted((a, b) => a.localeCompare(b)).join(''),
    ).toBe(systems);
    const radialsM = orbits.map(({ offsetM }) => Math.abs(offsetM[0])).sort((a, b) => a - b);
    expect(radialsM[radialsM.length >> 1]).toBeLessThan(medianM);
  });

  it('makes an hour of orbits from a stream that has its own ephemerides', () => {
    const { span, products } = sample('idd2023229c.rtc');
    const { tables } = realTimeProducts(products.broadcast);
    expect(formatGps(span.start)).toMatch(/^2023-08-17 02:0/);
    expect(tables.map(({ epochs, satellites }) => [epochs.length >= 12, satellites.size > 45])).toEqual([[true, true]]);
  });

  it('reads ephemerides as RTKLIB does', () => {
    const recording = file('samples/rtcm/eph.rtcm');
    writeFileSync(join(folder, 'e.rtcm3'), recording.bytes);
    execFileSync('convbin', ['-r', 'rtcm3', '-tr', '2018/08/03', '14:00:00', '-v', '3.04', '-n', 'e.nav', 'e.rtcm3'], {
      cwd: folder,
      stdio: 'ignore',
    });
    const theirs = read({ name: 'e.nav', bytes: readFileSync(join(folder, 'e.nav')) }).products.broadcast[0]
      .ephemerides;
    const ours = read(recording).products.broadcast[0].ephemerides;
    expect(new Set(theirs.map(({ satellite }) => systemOf(satellite))).size).toBe(5);
    for (const other of theirs) {
      const own = ours.find((each) =>
        ['satellite', 'time', 'issue', 'form', 'isHealthy'].every((key) => each[key] === other[key]),
      );
      expect(own, satelliteName(other.satellite)).toBeDefined();
      const time = other.time + 600;
      expect(distance(broadcastMotion(own, time).positionM, broadcastMotion(other, time).positionM)).toBeLessThan(
        0.002,
      );
      expect(broadcastClockS(own, time)).toBeCloseTo(broadcastClockS(other, time), 13);
    }
  });

  it("joins each satellite's ephemerides to within metres, BeiDou's geostationary ones too", () => {
    const { ephemerides } = read(navigation).products.broadcast[0];
    const steps = [
      ...Map.groupBy(
        ephemerides.filter(({ isHealthy }) => isHealthy),
        ({ satellite }) => satellite,
      ).values(),
    ].flatMap((own) =>
      own.slice(1).flatMap((next, i) => {
        const time = (own[i].time + next.time) / 2;
        return next.time - own[i].time > 3600
          ? []
          : [
              {
                satellite: next.satellite,
                stepM: distance(broadcastMotion(own[i], time).positionM, broadcastMotion(next, time).positionM),
              },
            ];
      }),
    );
    expect(steps.map(({ satellite }) => satelliteName(satellite))).toContain('C03');
    expect(steps.filter(({ stepM }) => stepM > 10)).toEqual([]);
  });
});
