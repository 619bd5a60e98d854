import { describe, expect, it } from 'vitest';
import { readAntex } from '../../../core/formats/products/antex/reader.ts';
import { writeAntex } from '../../../core/formats/products/antex/writer.ts';
import { readProductFile } from '../../../core/formats/products/product-file.ts';
import { decodeProduct, encodeProduct } from '../../../core/formats/products/product-pack.ts';
import { gpsFromCalendar, gpsSeconds } from '../../../core/geodesy/time.ts';
import { findReceiverAntenna } from '../../../core/gnss/antenna.ts';
import { ANTENNAS, bytesOf, G01, G02, START } from '../made-up-products.ts';

const TEXT = writeAntex(ANTENNAS);
const read = (text: string) => readAntex(bytesOf(text), 'a.atx');

describe('ANTEX', () => {
  it.each([TEXT, TEXT.replaceAll('\n', '\r\n'), TEXT.replace(/ +$/gm, '').trimEnd()])('round-trips (%#)', (text) => {
    const { content, complete } = read(text);
    expect(ANTENNAS.map((_, i) => content.model(i))).toEqual(ANTENNAS.map((entry) => entry.model));
    expect(complete).toBe(true);
  });

  it('finds the vehicle that flew a PRN at the time', () => {
    const { content } = read(TEXT);
    const times = [gpsFromCalendar(2011, 7, 15), gpsSeconds(START - 1), START];
    expect(times.map((time) => content.satellite(G01, time)?.vehicle)).toEqual([undefined, 'G063', 'G080']);
    expect(content.satellite(G02, START)).toBeUndefined();
  });

  it('matches model and radome exactly, and gives the same object each time', () => {
    const { content } = read(TEXT);
    expect(content.receiver('MADEUP_CHOKE')).toEqual(ANTENNAS[2].model);
    expect(content.receiver('MADEUP_CHOKE')).toBe(content.receiver('MADEUP_CHOKE    NONE'));
    expect(content.receiver('madeup_choke DOME')).toEqual(ANTENNAS[3].model);
    expect(content.receiver('MADEUP_CHOKE    SCIS')).toBeUndefined();
  });

  it.each(['12345', 'G05'])('keeps the calibration of serial number %s for that antenna, packed or not', (serial) => {
    const file = readProductFile(
      bytesOf(TEXT.replace('CHOKE    DOME     ', `CHOKE    DOME${serial.padEnd(5)}`)),
      'own.atx',
    );
    for (const { products, warnings } of [file, decodeProduct(encodeProduct(file), 'pack')]) {
      const [own] = products.antennas!;
      const type = 'MADEUP_CHOKE    DOME';
      expect([own.receiver(type), own.satellite(5, START), warnings]).toEqual([undefined, undefined, []]);
      const means = read(TEXT).content;
      expect(own.individual?.(type, serial)).toEqual(ANTENNAS[3].model);
      expect(findReceiverAntenna([means, own], type, serial)?.model).toBe(own.individual?.(type, serial));
      expect(findReceiverAntenna([own, means], type, '999')?.model).toBe(means.receiver(type));
    }
  });

  it('finds a calibration by the last five characters of a serial number', () => {
    const { content } = read(TEXT.replace('CHOKE    DOME     ', 'CHOKE    DOME12345'));
    expect(content.individual('MADEUP_CHOKE    DOME', 'CR9912345')).toEqual(ANTENNAS[3].model);
    expect(content.individual('MADEUP_CHOKE    DOME', '2345')).toBeUndefined();
  });

  it('uses the NOAZI rows of an antenna that has no others', () => {
    const { content, warnings } = read(TEXT.replace(/^ +\d+\.0( +-?\d+\.\d\d)+\n/gm, ''));
    const { offsetM, variationsM } = ANTENNAS[2].model.frequencies.get('G01')!;
    expect(content.receiver('MADEUP_CHOKE')?.frequencies.get('G01')).toEqual({ offsetM, variationsM });
    expect(warnings).toEqual([expect.stringContaining('NOAZI')]);
  });

  it.each([
    [/^.*END OF ANTENNA.*\n/m, 'END OF ANTENNA'],
    [/^.*START OF FREQUENCY.*\n/m, 'calibration of G01'],
    [/^.*NOAZI.*\n/m, 'calibration of G01'],
  ])('loses only the satellite antenna that lacks %s', (lost, warning) => {
    const { content, complete, warnings } = read(TEXT.replace(lost, ''));
    expect([gpsSeconds(START - 1), START].map((time) => content.satellite(G01, time)?.vehicle)).toEqual([
      undefined,
      'G080',
    ]);
    expect([complete, warnings]).toEqual([true, [expect.stringContaining(warning)]]);
  });

  it('names a damaged satellite only if it flew in the time that is used, and never gives it out', () => {
    const damaged = bytesOf(TEXT.replace(/^.*NOAZI.*\n/m, ''));
    const [then, later] = [START - 600, START + 600].map((start) =>
      readAntex(damaged, 'a.atx', { start, end: start + 300 }),
    );

    expect([then.warnings, later.warnings]).toEqual([[expect.stringContaining('calibration of G01')], []]);
    expect(later.content.satellite(G01, START - 1)).toBeUndefined();
  });

  it('follows a change of vehicle in whichever order the times are asked for', () => {
    const { content } = read(TEXT);
    const vehicles = [-60, -1, 0, 60, -1, 0, -1e9, 1].map((stepS) => content.satellite(G01, START + stepS)?.vehicle);
    expect(vehicles).toEqual(['G063', 'G063', 'G080', 'G080', 'G063', 'G080', undefined, 'G080']);
  });

  it('passes over RMS blocks, and labels quoted in comments', () => {
    const text = TEXT.replace(/^.*START OF FREQUENCY[^]*?END OF FREQUENCY.*\n/gm, (block) => {
      const rms = block.replaceAll('FREQUENCY', 'FREQ RMS').replace('-2.00', ' 9.99');
      return `${block}${rms}${'START OF ANTENNA'.padEnd(60)}COMMENT\n`;
    });
    expect(read(text).content.receiver('MADEUP_CHOKE')).toEqual(ANTENNAS[2].model);
  });

  it('drops an antenna that is cut short', () => {
    for (const length of [TEXT.lastIndexOf('START OF ANTENNA') + 3, TEXT.length - 100, TEXT.length - 10]) {
      const { content, complete, warnings } = read(TEXT.slice(0, length));
      expect([content.keys.length, complete]).toEqual([3, false]);
      expect(warnings[0]).toContain('cut short');
    }
  });

  it('refuses relative calibrations', () => {
    expect(() => read(TEXT.replace('\nA ', '\nR '))).toThrow(/a\.atx: its calibrations are relative/);
  });

  it('names the fault of a damaged type mean, and serves the others', () => {
    const { content } = read(TEXT.replace(/^ {3}180\.0 +\d.*\n/m, ''));
    expect(findReceiverAntenna([content], 'MADEUP_CHOKE')).toBeUndefined();
    expect(content.receiverFault('MADEUP_CHOKE')).toMatch(
      /a\.atx: antenna "MADEUP_CHOKE +NONE": azimuth 180° is missing/,
    );
    expect(content.receiver('MADEUP_CHOKE    DOME')).toEqual(ANTENNAS[3].model);
  });
});
