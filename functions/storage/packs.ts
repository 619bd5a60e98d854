/**
 * Old originals, joined end to end in packs. Neither a pack nor its index ever changes, and an index is written only
 * once its pack has been read back.
 *
 * A sweep packs a provider's originals from before a date in the order of their digests, and an index is named by that
 * date and its last and first digest. So a listing finds it, and there is no catalogue that would grow with the archive.
 */
import * as z from 'zod';
import { mapConcurrently } from '../runtime/concurrency.ts';
import type { Bucket } from '../runtime/services.ts';
import { fileNameOf } from './keys.ts';
import { foldersUnder } from './listing.ts';
import { readRecord } from './records.ts';

const NAMED_DIGITS = 16;

export const packIndexSchema = z.object({
  format: z.literal(1),
  /** The pack's key. */
  pack: z.string(),
  members: z.array(z.object({ sha256: z.string(), offset: z.int().min(0), length: z.int().min(1) })),
});
export type PackIndex = z.infer<typeof packIndexSchema>;
export type PackedFile = PackIndex['members'][number] & Pick<PackIndex, 'pack'>;

export function packKey(provider: string, digest: string): string {
  return `packs/data/${provider}/${digest}`;
}

function sweepsPrefix(provider: string): string {
  return `packs/index/${provider}/`;
}

const shortened = (digest: string): string => digest.slice(0, NAMED_DIGITS);

/** A step that runs again may make another pack between the same ends, so the name has the pack's own digest too. */
export function packIndexKey(provider: string, before: string, { pack, members }: PackIndex): string {
  const digests = [members[members.length - 1].sha256, members[0].sha256, fileNameOf(pack)];
  return `${sweepsPrefix(provider)}${before}/${digests.map(shortened).join('-')}.json.gz`;
}

/** The dates of the sweeps that packed anything, the earliest first. */
export async function sweepDates(archive: Bucket, provider: string): Promise<string[]> {
  const prefix = sweepsPrefix(provider);
  const dates: string[] = [];
  for await (const folder of foldersUnder(archive, prefix)) dates.push(folder.slice(prefix.length, -1));
  return dates;
}

/** Looks through the sweeps of the given dates in turn, until all are found. No index is read twice. */
export async function findPacked(
  archive: Bucket,
  provider: string,
  digests: readonly string[],
  dates: readonly string[],
): Promise<Map<string, PackedFile>> {
  const found = new Map<string, PackedFile>();
  const wanted = new Set(digests);
  for (const date of dates) {
    const prefix = `${sweepsPrefix(provider)}${date}/`;
    const names = [...wanted].map(shortened).sort();
    for (let startAfter: string | undefined = prefix + names[0]; startAfter && wanted.size > 0; ) {
      const page = await archive.list(prefix, { startAfter });
      const spanning = page.objects.filter(({ key }) => {
        const [last, first] = fileNameOf(key).split('-');
        return names.some((name) => first <= name && name <= last);
      });
      await mapConcurrently(spanning, async ({ key }) => {
        const index = await readRecord(archive, key, packIndexSchema);
        if (!index) return;
        for (const member of index.members)
          if (wanted.delete(member.sha256)) found.set(member.sha256, { ...member, pack: index.pack });
      });
      startAfter = page.next;
    }
  }
  return found;
}
