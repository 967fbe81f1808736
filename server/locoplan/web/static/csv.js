// Several CSV files, or a folder of them, as the one zip that the server takes for a workbook.

export const isCsv = ({ name }) => /^(?!\.|~\$).*\.(csv|tsv|txt)$/i.test(name);

/** Stands in for a File. Its files are read afresh for each run. */
export function bundle(files, name = "csv") {
  return {
    name: `${name}.zip`,
    size: files.reduce((sum, file) => sum + file.size, 0),
    arrayBuffer: () => zip(files),
  };
}

/** The files that lie directly in a dropped folder. */
export async function filesIn(folder) {
  const reader = folder.createReader();
  const next = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  const entries = [];
  for (let batch = await next(); batch.length; batch = await next()) entries.push(...batch);
  const open = (entry) => new Promise((resolve, reject) => entry.file(resolve, reject));
  return Promise.all(entries.filter((entry) => entry.isFile).map(open));
}

const CRC = Uint32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
  return byte;
});
const crc32 = (bytes) => ~bytes.reduce((crc, byte) => CRC[(crc ^ byte) & 255] ^ (crc >>> 8), -1);
const short = (number) => [number & 255, (number >>> 8) & 255];
const long = (number) => [...short(number), ...short(number >>> 16)];
const record = (...fields) => Uint8Array.from(fields.flat());

async function zip(files) {
  const parts = [];
  const listing = [];
  let offset = 0;
  for (const file of files) {
    const data = new Uint8Array(await file.arrayBuffer());
    const name = [...new TextEncoder().encode(file.name)];
    // Version 2.0, names in UTF-8, not compressed, dated 1980-01-01.
    const kind = [20, 0x800, 0, 0, 0x21].flatMap(short);
    const about = [...kind, ...[crc32(data), data.length, data.length].flatMap(long), ...long(name.length)];
    const head = record(long(0x04034b50), about, name);
    listing.push(record(long(0x02014b50), short(20), about, Array(10).fill(0), long(offset), name));
    parts.push(head, data);
    offset += head.length + data.length;
  }
  const size = listing.reduce((sum, entry) => sum + entry.length, 0);
  const count = short(files.length);
  const end = record(long(0x06054b50), long(0), count, count, long(size), long(offset), short(0));
  return new Blob([...parts, ...listing, end]).arrayBuffer();
}
