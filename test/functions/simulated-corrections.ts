/** Simulated orbits and clocks, as GPS ephemerides and the corrections to them. */
import { readProductFile } from '../../core/formats/products/product-file.ts';
import { readEphemeris } from '../../core/formats/rtcm/ephemerides.ts';
import { decompress } from '../../core/formats/compression/decompress.ts';
import { solvedEpochs } from '../../core/gnss/coverage.ts';
import { add, cross, dot, norm, scale, subtract, unit } from '../../core/geodesy/vector.ts';
import { bodyAxes } from '../../core/gnss/attitude.ts';
import { broadcastMotion } from '../../core/gnss/broadcast-orbit.ts';
import { EARTH_ROTATION_RAD_S, SPEED_OF_LIGHT_M_S } from '../../core/gnss/constants.ts';
import { satelliteStatesAt } from '../../core/gnss/satellite-states.ts';
import { matchedProducts } from '../../core/processing/products/foreign-clocks.ts';
import { corrections, gpsEphemeris, recording, WEEK_S } from '../formats/rtcm/correction-messages.ts';

const GM_M3_S2 = 3.986005e14;

/** The osculating ellipse. */
function ephemerisOf({ satellite, orbit: { positionM: r, velocityMS: v }, clock }, epoch) {
  const time = 16 * Math.floor(epoch / 16);
  const pole = unit(cross(r, v));
  const node = unit(cross([0, 0, 1], pole));
  const axisM = 1 / (2 / norm(r) - dot(v, v) / GM_M3_S2);
  const [eCos, eSin] = [1 - norm(r) / axisM, dot(r, v) / Math.sqrt(GM_M3_S2 * axisM)];
  const eccentricity = Math.hypot(eCos, eSin);
  const trueRad = Math.atan2(Math.sqrt(1 - eccentricity ** 2) * eSin, eCos - eccentricity ** 2);
  return gpsEphemeris({
    number: satellite,
    issue: (epoch / 300) % 256,
    time,
    clockS: clock.offsetS,
    axisM,
    eccentricity,
    anomalyRad: Math.atan2(eSin, eCos) - eSin - Math.sqrt(GM_M3_S2 / axisM ** 3) * (epoch - time),
    perigeeRad: Math.atan2(dot(r, cross(pole, node)), dot(r, node)) - trueRad,
    nodeRad: Math.atan2(node[1], node[0]) + EARTH_ROTATION_RAD_S * ((time % WEEK_S) + epoch - time),
    inclinationRad: Math.acos(pole[2]),
  });
}

/** The frames of each solved epoch in `span`, from the files of precise products. */
export function simulatedCorrections(files, span, atAntenna) {
  const precise = matchedProducts(
    files.map(({ path, bytes }) => readProductFile(decompress(bytes, path)[0].bytes, path)),
  );
  return solvedEpochs(span).map((epoch) => {
    const sky = satelliteStatesAt(precise, epoch);
    const states = Array.from({ length: 32 }, (_, number) => sky.of(number + 1)).filter(Boolean);
    const ephemerides = states.map((state) => ephemerisOf(state, epoch));
    const satellites = states.map(({ satellite, orbit, clock, attitude, pattern }, k) => {
      const ephemeris = readEphemeris(ephemerides[k], epoch);
      const { positionM, velocityMS } = broadcastMotion(ephemeris, epoch);
      const { x, y, z } = bodyAxes(orbit, attitude.yawRad);
      const trueM = [x, y, z].reduce(
        (sum, axis, j) => add(sum, scale(axis, atAntenna ? pattern.offsetM[j] : 0)),
        orbit.positionM,
      );
      const [along, across] = [unit(velocityMS), unit(cross(positionM, velocityMS))];
      const offsetM = [cross(along, across), along, across].map((axis) => dot(axis, subtract(positionM, trueM)));
      return {
        number: satellite,
        issue: ephemeris.issue,
        offsetM,
        clockM: [(clock.offsetS - ephemeris.clock[0]) * SPEED_OF_LIGHT_M_S, 0, 0],
      };
    });
    return { epoch, ephemerides: recording(...ephemerides), ssr: recording(corrections('both', epoch, satellites)) };
  });
}
