/** Which ambiguities fixed differences have tied to one another, and how many differences are independent. */
import type { GnssSystem } from '../model/constellations.ts';
import type { FixedCounts } from '../model/solution.ts';

/** `other` less `reference`. */
export interface Difference<Member> {
  readonly reference: Member;
  readonly other: Member;
}

export class Ties<Member> {
  readonly #parent = new Map<Member, Member>();

  #root(member: Member): Member {
    const parent = this.#parent.get(member);
    if (!parent) return member;
    const root = this.#root(parent);
    this.#parent.set(member, root);
    return root;
  }

  has({ reference, other }: Difference<Member>): boolean {
    return this.#root(reference) === this.#root(other);
  }

  /** False if the two were tied already. */
  add(difference: Difference<Member>): boolean {
    if (this.has(difference)) return false;
    this.#parent.set(this.#root(difference.other), this.#root(difference.reference));
    return true;
  }
}

/** `fixed` are independent of one another. The total is of as many of `all` as are. */
export function countIndependent<Member>(
  all: readonly Difference<Member>[],
  fixed: readonly Difference<Member>[],
  systemOf: (member: Member) => GnssSystem,
): FixedCounts {
  const counts: FixedCounts = {};
  const countOf = ({ other }: Difference<Member>): { fixed: number; total: number } =>
    (counts[systemOf(other)] ??= { fixed: 0, total: 0 });
  const ties = new Ties<Member>();
  for (const difference of all) if (ties.add(difference)) countOf(difference).total++;
  for (const difference of fixed) countOf(difference).fixed++;
  return counts;
}

/** Each set of tied members, with their values above one of them, in the order of `fixed`. */
export function tiedSets<Member>(
  fixed: readonly { difference: Difference<Member>; valueM: number }[],
): Map<Member, number>[] {
  const links = new Map<Member, [Member, number][]>();
  const link = (from: Member, to: Member, stepM: number): void => {
    if (!links.has(from)) links.set(from, []);
    links.get(from)!.push([to, stepM]);
  };
  for (const { difference, valueM } of fixed) {
    link(difference.reference, difference.other, valueM);
    link(difference.other, difference.reference, -valueM);
  }
  const sets: Map<Member, number>[] = [];
  for (const first of links.keys()) {
    const set = new Map([[first, 0]]);
    for (const [member, valueM] of set) {
      for (const [next, stepM] of links.get(member)!) if (!set.has(next)) set.set(next, valueM + stepM);
      links.delete(member);
    }
    sets.push(set);
  }
  return sets;
}
