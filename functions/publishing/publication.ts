/** Turns the results of a batch, or of a campaign's day, into what is delivered, and says why any station is not. */
import { compareText } from '../../core/base/text-order.ts';
import { finishSolutions } from '../../core/processing/delivery/finish.ts';
import type { Batch } from '../names/batch.ts';
import { readBatchWeather } from '../readers/batch-weather.ts';
import type { WeatherReports } from '../readers/weather-reports.ts';
import type { ProductCache } from '../readers/product-cache.ts';
import type { Services } from '../runtime/services.ts';
import type { Configuration } from '../settings/configuration.ts';
import { stationId, stationName } from '../names/station-id.ts';
import type { BatchState } from '../storage/batch-state.ts';
import { type Absence, type Edition, type EditionEntry, publishedSolutions } from '../storage/edition.ts';

/** The stations that were waited for. */
type Roll = Pick<BatchState, 'expected' | 'stations'>;

interface PublicationSources {
  readonly configuration: Configuration;
  readonly cache: ProductCache;
  readonly services: Services;
  /** The period's, if they have been read. */
  readonly reports?: WeatherReports;
}

/** Gives the stations their codes, checks them against their neighbours, and adds water vapour from the period's weather. */
export async function publish(
  period: Batch,
  results: readonly EditionEntry[],
  { configuration, cache, services, reports }: PublicationSources,
  roll: Roll = { expected: [], stations: {} },
  staleHeights?: Edition['staleHeights'],
): Promise<Pick<Edition, 'entries' | 'absences' | 'solutions' | 'rejections' | 'weather'>> {
  const { entries, absences } = assignCodes(results, roll, configuration);
  const { provenance: weather, ...sources } = await readBatchWeather(period, entries, cache, services, reports);
  const finished = finishSolutions(publishedSolutions(entries, staleHeights), { ...sources, settings: configuration });
  return { ...finished, entries, absences, weather };
}

/**
 * The delivered formats know a station by its code alone. A code belongs to the station that the configuration lists
 * under it. If unlisted stations share one, none is published: a user could not tell which site the numbers are from.
 */
function assignCodes(
  results: readonly EditionEntry[],
  state: Roll,
  configuration: Configuration,
): { entries: EditionEntry[]; absences: Absence[] } {
  const listedCodes = new Map(configuration.stations.map((one) => [stationId(one), one.publishAs ?? one.code]));
  const codeOf = (station: string): string => listedCodes.get(station) ?? stationName(station).code;
  const reported = new Set(results.map(({ result }) => result.station));
  const awaited = new Set([...state.expected, ...Object.keys(state.stations)]);
  const claimants = Map.groupBy(new Set([...listedCodes.keys(), ...awaited, ...reported]), codeOf);

  const absences: Absence[] = [];
  const entries = results.map(({ resultKey, result }): EditionEntry => {
    const { station, outcome } = result;
    const code = codeOf(station);
    const rivals = (claimants.get(code) ?? []).filter((other) => other !== station).sort();
    if (outcome.status !== 'solved') {
      absences.push({ station, code: outcome.status, message: outcome.reason });
    } else if (rivals.length > 0 && !listedCodes.has(station)) {
      const message = `${code} is also the code of ${rivals.join(', ')}: list the stations in the configuration, one with a publishAs`;
      absences.push({ station, code: 'code-collision', message });
    } else {
      return { resultKey, result, publishedAs: code };
    }
    return { resultKey, result };
  });

  for (const station of awaited) {
    if (reported.has(station)) continue;
    if (station in state.stations) absences.push({ station, code: 'pending', message: 'its job has not finished' });
    else absences.push({ station, code: 'no-data', message: 'expected, but it has no observations in the batch' });
  }
  return { entries, absences: absences.sort((a, b) => compareText(a.station, b.station)) };
}
