import { expect, it } from 'vitest';
import { SeriesBuilder } from '../../core/gnss/observation-series.ts';
import { screen } from '../../core/gnss/screening.ts';
import { SPEED_OF_LIGHT_M_S } from '../../core/gnss/constants.ts';
import { carriersOf } from '../../core/gnss/signals.ts';
import { trackingOver } from '../../core/gnss/tracking.ts';
import { trackedSatellites } from '../../core/gnss/tracked-satellites.ts';
import { madeUpObservations, START } from './made-up-observations.ts';

const { wavelength1M, wavelength2M } = carriersOf(1);

/** The second of two hours of three satellites under a growing ionosphere. `change` edits a record, or drops it. */
function tracked(change = (record, _minute) => record) {
  const builder = new SeriesBuilder();
  for (let epoch = 0; epoch < 240; epoch++) {
    builder.addEpoch(START + 30 * epoch);
    for (const satellite of [1, 2, 3]) {
      const [rangeM, ionosphereM, sign] = [2e7 + 900 * epoch * satellite, 0.03 * epoch, (-1) ** epoch];
      const ionosphere2M = ionosphereM * (wavelength2M / wavelength1M) ** 2;
      const record = {
        satellite,
        code1M: rangeM + ionosphereM + 0.2 * sign,
        code2M: rangeM + ionosphere2M + 0.3 * sign,
        phase1Cycles: (rangeM - ionosphereM) / wavelength1M + 1000 * satellite,
        phase2Cycles: (rangeM - ionosphere2M) / wavelength2M,
        attributes: 0,
        lossOfLock: 0,
        strength1DbHz: epoch < 120 ? 30 : 43 + satellite,
        strength2DbHz: 0,
      };
      const changed = change(record, epoch / 2);
      if (changed) builder.addRecord(changed);
    }
  }
  const series = builder.build();
  const satellites = trackedSatellites({ header: madeUpObservations([]).header, series }, ['G']);
  return trackingOver({ start: START + 3600, end: START + 7200 }, series, satellites, screen(series, satellites));
}

const CLEAN = {
  completeness: 1,
  slips: 0,
  multipath1M: expect.closeTo(0.2, 2),
  multipath2M: expect.closeTo(0.3, 2),
  strength1DbHz: 45,
  satelliteCount: 3,
};

it('describes the period alone, free of the ionosphere, and gives no strength where there is none', () => {
  expect(tracked()).toEqual(CLEAN);
});

it("counts slips from the period's first epoch on, and keeps them out of the multipath", () => {
  const slipped = (record, minute) => {
    const slips = record.satellite === 2 ? [20, 60, 90].filter((at) => minute >= at).length : 0;
    return { ...record, phase1Cycles: record.phase1Cycles + 50 * slips };
  };
  expect(tracked(slipped)).toEqual({ ...CLEAN, slips: 2 });
});

it('takes an outage for lost epochs, and not for slips', () => {
  expect(tracked((record, minute) => (minute >= 80 && minute < 95 ? undefined : record))).toEqual({
    ...CLEAN,
    completeness: 0.75,
  });
});

it('is not misled by a millisecond jump in the code', () => {
  const jumped = (record, minute) => {
    const jumpM = minute >= 90 ? SPEED_OF_LIGHT_M_S / 1000 : 0;
    return { ...record, code1M: record.code1M + jumpM, code2M: record.code2M + jumpM };
  };
  expect(tracked(jumped)).toEqual(CLEAN);
});

it('gives zeros for a period without observations', () => {
  expect(tracked((record, minute) => (minute < 60 ? record : undefined))).toEqual({
    completeness: 0,
    slips: 0,
    satelliteCount: 0,
  });
});
