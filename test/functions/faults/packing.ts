/** Packing, which must lose no file and come to its end however it is scheduled. */
import { expect, onTestFinished } from 'vitest';
import { startEmulator } from '../../../cli/local/emulator.ts';
import { ARCHIVE_ONLY_FOLDER } from '../../../functions/names/archive-only.ts';
import { configurationSchema } from '../../../functions/settings/configuration.ts';
import { HOUR, rinex } from '../network.ts';
import { DAY, keysIn, lost, PACKING, withSmallSteps } from '../pack/kept.ts';
import { playOn } from './play.ts';

/** Far more than it takes, though each lost message costs one. */
const MOST_ROUNDS = 24;
const REJECTED = 'alpha/junk.rnx';

export async function expectNothingLost(seeds: readonly number[]) {
  const emulator = await startEmulator([], 1);
  onTestFinished(() => emulator.close());
  withSmallSteps(2);
  const keyOf = (at: number) => `${at < 3 ? 'alpha' : 'beta'}/${ARCHIVE_ONLY_FOLDER}/${at}.rnx`;
  const files = {
    ...Object.fromEntries([0, 1, 2, 3].map((at) => [keyOf(at), rinex(at, 0, 0.25)])),
    [`${keyOf(0)}.again`]: rinex(0, 0, 0.25),
    [REJECTED]: Buffer.from('not RINEX'),
  };
  const events: string[] = [];
  for (const seed of seeds) {
    // The emulator dates its objects by the real clock.
    const setting = { configuration: configurationSchema.parse(PACKING), startTime: Date.now() + 8 * DAY };
    const played = await playOn(emulator, { ...setting, seed: `packing ${seed}` }, async (stage) => {
      const { cloud, schedule, user } = stage;
      await schedule.run(
        Object.entries(files).map(
          ([key, bytes]) =>
            () =>
              user.bucket('uploads').put(key, bytes),
        ),
      );
      const tick = () => user.queues.send([{ queue: 'pack', message: { kind: 'tick' } }]);
      const loose = async () => [...(await keysIn(user, 'archive', 'originals/')), ...(await keysIn(user, 'uploads'))];
      for (let round = 0; round < MOST_ROUNDS && (await loose()).length > 1; round++) {
        await schedule.run([tick, tick]);
        expect(await lost(user, files), `schedule ${seed}`).toEqual([]);
        cloud.now += 4 * HOUR;
      }
      return { loose: await loose() };
    });
    expect(played.outcome, `schedule ${seed}`).toEqual({ loose: [REJECTED], deadLetters: [] });
    events.push(...played.events);
  }
  return events;
}
