/** Made-up satellites on Keplerian orbits, with the nominal size, tilt and planes of each constellation. */
import { RADIANS_PER_DEGREE } from '../geodesy/ellipsoid.ts';
import type { GpsSeconds } from '../geodesy/time.ts';
import type { Vector3 } from '../geodesy/vector.ts';
import { EARTH_GM_M3_S2, EARTH_ROTATION_RAD_S } from '../gnss/constants.ts';
import { type GnssSystem, hasChannels, SYSTEMS } from '../model/constellations.ts';
import { type SatelliteId, satelliteId } from '../model/satellite.ts';
import { Random } from './random.ts';
import { DEFAULT_SYSTEMS } from './settings.ts';

const TURN_RAD = 2 * Math.PI;

interface Design {
  readonly planes: number;
  readonly perPlane: number;
  readonly semiMajorAxisM: number;
  readonly inclinationDeg: number;
  readonly greatestEccentricity: number;
  /** Of the first satellite, if not 1. */
  readonly firstNumber?: number;
  /** Geosynchronous satellites share a ground track about this longitude, and linger over its northern end. */
  readonly trackLongitudeDeg?: number;
}

const DESIGNS: Record<GnssSystem, Design> = {
  G: { planes: 6, perPlane: 5, semiMajorAxisM: 26_559_700, inclinationDeg: 55, greatestEccentricity: 0.015 },
  E: { planes: 3, perPlane: 8, semiMajorAxisM: 29_599_800, inclinationDeg: 56, greatestEccentricity: 0.0005 },
  R: { planes: 3, perPlane: 8, semiMajorAxisM: 25_508_200, inclinationDeg: 64.8, greatestEccentricity: 0.002 },
  // BeiDou-3's medium orbits. Lower numbers are BeiDou-2's.
  C: {
    planes: 3,
    perPlane: 8,
    semiMajorAxisM: 27_906_100,
    inclinationDeg: 55,
    greatestEccentricity: 0.001,
    firstNumber: 19,
  },
  J: {
    planes: 3,
    perPlane: 1,
    semiMajorAxisM: 42_164_200,
    inclinationDeg: 41,
    greatestEccentricity: 0.075,
    firstNumber: 2,
    trackLongitudeDeg: 139,
  },
};

export interface SimulatedSatellite {
  readonly id: SatelliteId;
  /** 0 outside GLONASS. */
  readonly glonassChannel: number;
  readonly meanMotionRadS: number;
  /** The centre of mass, Earth-fixed. A shift is radial, along the track and across it. */
  positionM(time: GpsSeconds, shiftM?: Vector3): Vector3;
}

/** Satellites on opposite sides of a plane share a channel, as they do in GLONASS. */
function glonassChannelOf(plane: number, place: number): number {
  return -6 + plane + 3 * (place % 4);
}

function launch(system: GnssSystem, plane: number, place: number, origin: GpsSeconds): SimulatedSatellite {
  const { planes, perPlane, semiMajorAxisM, inclinationDeg, greatestEccentricity } = DESIGNS[system];
  const { firstNumber = 1, trackLongitudeDeg } = DESIGNS[system];
  const id = satelliteId(system, plane * perPlane + place + firstNumber)!;
  const random = new Random(0, `orbit ${id}`);
  const isSynchronous = trackLongitudeDeg !== undefined;
  const eccentricity = isSynchronous ? greatestEccentricity : random.between(0, greatestEccentricity);
  const perigeeRad = isSynchronous ? 0.75 * TURN_RAD : random.angleRad();
  const inclinationRad = (inclinationDeg + random.normal(0.3)) * RADIANS_PER_DEGREE;
  const meanMotionRadS = Math.sqrt(EARTH_GM_M3_S2 / semiMajorAxisM ** 3);
  // The angles are reduced at `origin`, so that rounding does not roughen the orbit.
  const slotRad = (TURN_RAD * (place + plane / planes)) / perPlane + random.normal(0.03);
  const firstNodeRad =
    (SYSTEMS.indexOf(system) * 0.7 + (TURN_RAD * plane) / planes - EARTH_ROTATION_RAD_S * origin) % TURN_RAD;
  const firstAnomalyRad = isSynchronous
    ? trackLongitudeDeg * RADIANS_PER_DEGREE - firstNodeRad - perigeeRad
    : (slotRad - perigeeRad + meanMotionRadS * origin) % TURN_RAD;

  const positionM = (time: GpsSeconds, [radialM, alongM, acrossM]: Vector3 = [0, 0, 0]): Vector3 => {
    const meanAnomaly = firstAnomalyRad + meanMotionRadS * (time - origin);
    let anomaly = meanAnomaly;
    for (let iteration = 0; iteration < 8; iteration++) anomaly = meanAnomaly + eccentricity * Math.sin(anomaly);
    const radiusM = semiMajorAxisM * (1 - eccentricity * Math.cos(anomaly)) + radialM;
    const trueAnomaly = Math.atan2(
      Math.sqrt(1 - eccentricity ** 2) * Math.sin(anomaly),
      Math.cos(anomaly) - eccentricity,
    );
    const fromNode = perigeeRad + trueAnomaly + alongM / radiusM;
    const x = radiusM * Math.cos(fromNode);
    const inPlaneY = radiusM * Math.sin(fromNode);
    const y = inPlaneY * Math.cos(inclinationRad) - acrossM * Math.sin(inclinationRad);
    const z = inPlaneY * Math.sin(inclinationRad) + acrossM * Math.cos(inclinationRad);
    const node = firstNodeRad - EARTH_ROTATION_RAD_S * (time - origin);
    return [x * Math.cos(node) - y * Math.sin(node), x * Math.sin(node) + y * Math.cos(node), z];
  };
  return { id, glonassChannel: hasChannels(system) ? glonassChannelOf(plane, place) : 0, meanMotionRadS, positionM };
}

/** `origin` is any time near those that will be asked for. */
export function simulateConstellations(origin: GpsSeconds, systems = DEFAULT_SYSTEMS): SimulatedSatellite[] {
  return SYSTEMS.filter((system) => systems.includes(system)).flatMap((system) => {
    const { planes, perPlane } = DESIGNS[system];
    return Array.from({ length: planes * perPlane }, (_, i) =>
      launch(system, Math.floor(i / perPlane), i % perPlane, origin),
    );
  });
}
