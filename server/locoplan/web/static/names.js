// Which yards, trains and units a typed name means, and which lines of a table speak of them.

const LOOKALIKES = { ł: "l", ø: "o", đ: "d", ß: "ss" };
const LETTER = /[\p{L}\p{N}]/u;
/** Around a name, these would make it part of a longer word, a time, a figure or a count. */
const JOINED_BEFORE = /([\p{L}\p{N}]|\d[:.,])$/u;
const JOINED_AFTER = /^([\p{L}\p{N}]|[:.,]\d| ×| HP)/u;

const IN_NUMBER_ORDER = new Intl.Collator(undefined, { numeric: true }).compare;

const words = (text) =>
  text
    .toLowerCase()
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[łøđß]/g, (letter) => LOOKALIKES[letter])
    .match(/\p{L}+|\p{N}+/gu) ?? [];

export class Names {
  #known;
  #spelt;
  #lengths;
  #moving;
  #mentions = new Map();

  constructor({ yards, trains, units }) {
    this.#known = new Set([...yards, ...trains, ...units]);
    this.#moving = new Set([...trains, ...units]);
    this.#spelt = [...this.#known].map((name) => ({ name, words: ` ${words(name).join(" ")} ` }));
    this.#lengths = [...new Set(this.#spelt.map(({ name }) => name.length))].sort((a, b) => b - a);
  }

  /** The whole name, or else whole words of one, or else any part: so 70 means 701 only if there is no 70. */
  find(query) {
    const typed = words(query);
    const [spaced, joined] = [` ${typed.join(" ")} `, typed.join("")];
    const tests = [
      ({ name }) => name === query,
      (one) => joined && one.words === spaced,
      (one) => joined && one.words.includes(spaced),
      (one) => joined && one.words.replaceAll(" ", "").includes(joined),
    ];
    const found = tests.map((test) => this.#spelt.filter(test)).find((some) => some.length) ?? [];
    const wanted = new Set(found.map(({ name }) => name).sort(IN_NUMBER_ORDER));
    const moving = new Set([...wanted].filter((name) => this.#moving.has(name)));
    const placesIn = ({ columns, rows }, among = wanted) => {
      // A unit that is merely left standing has no part in that line.
      const read = columns.map(({ holds, key }) => ["text", "prose"].includes(holds) && key !== "standing");
      const speaks = (cell, at) => read[at] && this.#namesIn(cell).some((name) => among.has(name));
      return rows.flatMap((row, at) => (row.some(speaks) ? [at] : []));
    };
    return { wanted, moving, placesIn };
  }

  /** The longest name wins, so that Porto is not found in Porto Alegre. */
  #namesIn(text) {
    if (this.#mentions.has(text)) return this.#mentions.get(text);
    const found = [];
    for (let at = 0; at < text.length; at++) {
      if (LETTER.test(text[at]) && JOINED_BEFORE.test(text.slice(Math.max(at - 2, 0), at))) continue;
      const fits = (length) =>
        at + length <= text.length &&
        this.#known.has(text.slice(at, at + length)) &&
        !JOINED_AFTER.test(text.slice(at + length, at + length + 3));
      const length = this.#lengths.find(fits);
      if (!length) continue;
      found.push(text.slice(at, at + length));
      at += length - 1;
    }
    this.#mentions.set(text, found);
    return found;
  }
}
