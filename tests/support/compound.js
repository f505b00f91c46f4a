// The container of XLS and MSG, and the binary workbooks, each as small as its reader accepts.
import { fields, zip } from "./xlsx.js";

const [FREE, END, TABLE] = [0xffffffff, 0xfffffffe, 0xfffffffd];
const utf16 = (text) => Buffer.from(text, "utf16le");
const padded = (bytes, unit) => Buffer.concat([bytes], Math.ceil(bytes.length / unit) * unit);
const words = (numbers) => fields(...numbers.map((number) => [4, number]));
const double = (number) => Buffer.from(new Float64Array([number]).buffer);

/** Space that is handed out in units, with the table that chains them. */
function space(unit) {
  const [units, table] = [[], []];
  const add = (bytes) => {
    const [first, count] = [table.length, Math.ceil(bytes.length / unit)];
    for (let at = 1; at <= count; at++) table.push(at < count ? first + at : END);
    units.push(padded(bytes, unit));
    return count ? first : END;
  };
  const listed = () => words([...table, ...Array(128 - (table.length % 128)).fill(FREE)]);
  return { table, add, listed, bytes: () => Buffer.concat(units) };
}

/** A compound file of up to 64 KiB. In `tree`, a Buffer is a stream and an object a folder. */
function compound(tree) {
  const [large, small] = [space(512), space(64)];
  const entries = [{ name: "Root Entry", type: 5 }];
  (function addAll(parent, children) {
    let last;
    const names = Object.keys(children).sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
    for (const name of names) {
      const content = children[name];
      const entry = { name, type: Buffer.isBuffer(content) ? 2 : 1 };
      if (last) last.next = entries.length;
      else parent.child = entries.length;
      entries.push((last = entry));
      if (entry.type === 1) addAll(entry, content);
      else
        Object.assign(entry, {
          size: content.length,
          first: (content.length < 4096 ? small : large).add(content),
        });
    }
  })(entries[0], tree);
  Object.assign(entries[0], { size: small.bytes().length, first: large.add(small.bytes()) });
  const smallTable = large.add(small.listed());
  const entry = ({ name, type, next = FREE, child = FREE, first = 0, size = 0 }) =>
    Buffer.concat([
      padded(utf16(name), 64),
      fields([2, 2 * name.length + 2], [1, type], [1, 1], [4, FREE], [4, next], [4, child]),
      Buffer.alloc(36),
      words([first, size, 0]),
    ]);
  const directory = large.add(Buffer.concat(entries.map(entry)));
  const table = large.table.push(TABLE) - 1;
  return Buffer.concat([
    padded(Buffer.from("d0cf11e0a1b11ae1", "hex"), 24),
    fields([2, 0x3e], [2, 3], [2, 0xfffe], [2, 9], [2, 6], [10, 0]),
    words([
      1,
      directory,
      0,
      4096,
      smallTable,
      small.listed().length / 512,
      END,
      0,
      table,
      ...Array(108).fill(FREE),
    ]),
    large.bytes(),
    large.listed(),
  ]);
}

/** An Outlook message. `attachments` are bytes by name. */
export function msg(subject, body, attachments = {}) {
  const text = (tag, value) => ({ [`__substg1.0_${tag}001F`]: utf16(value) });
  const attached = Object.entries(attachments).map(([name, bytes], at) => [
    `__attach_version1.0_#0000000${at}`,
    { ...text("3707", name), "__substg1.0_37010102": Buffer.from(bytes) },
  ]);
  return compound({
    ...text("001A", "IPM.Note"),
    ...text("0037", subject),
    ...text("0C1A", "Kim Osei"),
    ...text("1000", body),
    "__properties_version1.0": Buffer.alloc(32),
    ...Object.fromEntries(attached),
  });
}

export const encryptedOffice = () => compound({ EncryptedPackage: Buffer.alloc(64, 7) });

/** One sheet, whose numbers show two decimals. `merged` is the first and last row of an area in column B. */
export function xls(name, rows, merged) {
  const record = (kind, ...parts) =>
    Buffer.concat([fields([2, kind], [2, Buffer.concat(parts).length]), ...parts]);
  const begin = (kind) => record(0x809, fields([2, 0x600], [2, kind], [12, 0]));
  const cell = (value, row, column) =>
    typeof value === "number"
      ? record(0x203, fields([2, row], [2, column], [2, 1]), double(value))
      : record(
          0x204,
          fields([2, row], [2, column], [2, 0], [2, value.length], [1, 1]),
          utf16(value),
        );
  const globals = (offset) =>
    Buffer.concat([
      begin(5),
      ...[0, 2].map((format) => record(0xe0, fields([2, 0], [2, format], [16, 0]))),
      record(0x85, fields([4, offset], [2, 0], [1, name.length], [1, 1]), utf16(name)),
      record(0x0a),
    ]);
  const sheet = [
    begin(0x10),
    ...rows.flatMap((cells, row) =>
      cells.flatMap((value, at) => (value === "" ? [] : cell(value, row, at))),
    ),
    ...(merged
      ? [record(0xe5, fields([2, 1], [2, merged[0]], [2, merged[1]], [2, 1], [2, 1]))]
      : []),
    record(0x0a),
  ];
  return compound({
    Workbook: padded(Buffer.concat([globals(globals(0).length), ...sheet]), 4096),
  });
}

/** One sheet of text. */
export function xlsb(name, rows) {
  const sevens = (number) => (number < 128 ? [number] : [128 + (number % 128), number >> 7]);
  const record = (kind, ...parts) =>
    Buffer.concat([
      Buffer.from([...sevens(kind), ...sevens(Buffer.concat(parts).length)]),
      ...parts,
    ]);
  const text = (value) => Buffer.concat([words([value.length]), utf16(value)]);
  const row = (cells, at) => [
    record(0, words([at]), Buffer.alloc(13)),
    ...cells.map((value, column) => record(6, words([column, 0]), text(value))),
  ];
  const kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  return zip({
    "_rels/.rels": `<Relationships><Relationship Id="w" Type="${kinds}/officeDocument" Target="xl/workbook.bin"/></Relationships>`,
    "xl/workbook.bin": Buffer.concat([
      record(131),
      record(143),
      record(156, words([0, 1]), text("s"), text(name)),
      record(144),
      record(132),
    ]),
    "xl/_rels/workbook.bin.rels": `<Relationships><Relationship Id="s" Type="${kinds}/worksheet" Target="worksheets/sheet1.bin"/></Relationships>`,
    "xl/worksheets/sheet1.bin": Buffer.concat([
      record(129),
      record(148, words([0, rows.length - 1, 0, rows[0].length - 1])),
      record(145),
      ...rows.flatMap(row),
      record(146),
      record(130),
    ]),
  });
}
