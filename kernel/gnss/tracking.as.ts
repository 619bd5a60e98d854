/** The sums behind core/gnss/tracking.ts. */
import { blank, In, Out, Values, zeros } from '../base/arrays.as';
import { CarrierColumns, Screened, Series } from './series.as';

/** A run of values, summed less its first. */
@unmanaged
class Run {
  count: f64;
  first: f64;
  sum: f64;
  squares: f64;
  /** Over this satellite's runs that have ended, each about its own mean. */
  pooledSquares: f64;
  freedom: f64;

  add(value: f64): void {
    if (this.count === 0) this.first = value;
    const departure = value - this.first;
    this.count += 1;
    this.sum += departure;
    this.squares += departure * departure;
  }

  end(): void {
    if (this.count === 0) return;
    this.pooledSquares += max(this.squares - (this.sum * this.sum) / this.count, 0);
    this.freedom += this.count - 1;
    this.count = this.sum = this.squares = 0;
  }
}

function newRuns(count: i32): Values<Run> {
  const runs = zeros<Run>(count);
  for (let id = 0; id < count; id++) runs[id] = blank<Run>();
  return runs;
}

function pooledRms(runs: Values<Run>): f64 {
  let squares = 0.0;
  let freedom = 0.0;
  for (let id = 0; id < runs.length; id++) {
    runs[id].end();
    squares += runs[id].pooledSquares;
    freedom += runs[id].freedom;
  }
  return sqrt(squares / freedom);
}

/**
 * Over the epochs from `firstEpoch` on. `figures` are the counts of records and of slips, and then for both bands the
 * multipath and the mean strength, which are NaN if there is none.
 */
export function tallyTracking(
  series: Series,
  strength1DbHz: In<u8>,
  strength2DbHz: In<u8>,
  carriers: CarrierColumns,
  screened: Screened,
  firstEpoch: i32,
  figures: Out<f64>,
): void {
  const passes = zeros<i32>(carriers.pair.length);
  const multipath1 = newRuns(passes.length);
  const multipath2 = newRuns(passes.length);
  for (let record = 0; record < i32(series.firstRecord[firstEpoch]); record++)
    if (screened.passOf[record] !== 0) passes[series.satellite[record]] = screened.passOf[record];
  let records = 0;
  let slips = 0;
  let strengths1: i64 = 0;
  let strengths2: i64 = 0;
  let known1 = 0;
  let known2 = 0;
  for (let epoch = firstEpoch; epoch < series.epochs.length; epoch++) {
    for (
      let record = i32(series.firstRecord[epoch]), end = i32(series.firstRecord[epoch + 1]);
      record < end;
      record++
    ) {
      const pass = screened.passOf[record];
      if (pass === 0) continue;
      const id = i32(series.satellite[record]);
      if (pass !== passes[id]) {
        passes[id] = pass;
        slips += pass & 1;
        multipath1[id].end();
        multipath2[id].end();
      }
      records++;
      strengths1 += strength1DbHz[record];
      strengths2 += strength2DbHz[record];
      known1 += i32(strength1DbHz[record] > 0);
      known2 += i32(strength2DbHz[record] > 0);
      if (isNaN(screened.wideLaneCycles[record])) continue;
      // Code less phase less twice the ionosphere, as Estey and Meertens (1999) define MP1 and MP2.
      const phase1M = carriers.wavelength1M[id] * series.phase1Cycles[record] + screened.phaseShiftM[epoch];
      const phase2M = carriers.wavelength2M[id] * series.phase2Cycles[record] + screened.phaseShiftM[epoch];
      multipath1[id].add(series.code1M[record] - phase1M + 2 * carriers.ionosphereFree2[id] * (phase1M - phase2M));
      multipath2[id].add(series.code2M[record] - phase2M - 2 * carriers.ionosphereFree1[id] * (phase1M - phase2M));
    }
  }
  figures[0] = records;
  figures[1] = slips;
  figures[2] = pooledRms(multipath1);
  figures[3] = pooledRms(multipath2);
  figures[4] = f64(strengths1) / known1;
  figures[5] = f64(strengths2) / known2;
}
