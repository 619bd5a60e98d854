/** An observation series and its satellites' carriers, as the passes at the full data rate take them. */
import { In } from '../base/arrays.as';

/** See `ObservationSeries`. */
@unmanaged
export class Series {
  epochs: In<f64>;
  firstRecord: In<u32>;
  satellite: In<u16>;
  pair: In<u8>;
  code1M: In<f64>;
  code2M: In<f64>;
  phase1Cycles: In<f64>;
  phase2Cycles: In<f64>;
  attributes: In<u32>;
  lossOfLock: In<u8>;
}

/** The fields of `Carriers`, by satellite. One that is not used has the pair −1. */
@unmanaged
export class CarrierColumns {
  pair: In<i32>;
  wavelength1M: In<f64>;
  wavelength2M: In<f64>;
  ionosphereFree1: In<f64>;
  ionosphereFree2: In<f64>;
  wideLaneM: In<f64>;
  narrowLaneM: In<f64>;
}

/** Records that are not screened have the pass 0. The others' is odd if it began at a cycle slip, and not after a gap. */
@unmanaged
export class Screened {
  passOf: In<i32>;
  wideLaneCycles: In<f64>;
  phaseShiftM: In<f64>;
}
