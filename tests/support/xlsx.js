import { crc32 } from "node:zlib";

/** Whole numbers, little-endian, each given as `[bytes, value]`. */
export function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([bytes, value]) =>
      Buffer.from(Array.from({ length: bytes }, (_, at) => Math.floor(value / 256 ** at) % 256)),
    ),
  );
}

/** `declared` overrides the size that each member claims to unpack to. */
export function zip(files, declared) {
  const [entries, directory] = [[], []];
  for (const [name, text] of Object.entries(files)) {
    const data = Buffer.from(text);
    const about = fields(
      [2, 20],
      [6, 0],
      [2, 33],
      [4, crc32(data)],
      [4, data.length],
      [4, declared ?? data.length],
      [2, name.length],
      [2, 0],
    );
    const offset = Buffer.concat(entries).length;
    entries.push(Buffer.concat([fields([4, 0x04034b50]), about, Buffer.from(name), data]));
    directory.push(
      Buffer.concat([
        fields([4, 0x02014b50], [2, 20]),
        about,
        fields([10, 0], [4, offset]),
        Buffer.from(name),
      ]),
    );
  }
  const [body, index] = [Buffer.concat(entries), Buffer.concat(directory)];
  return Buffer.concat([
    body,
    index,
    fields(
      [4, 0x06054b50],
      [4, 0],
      [2, entries.length],
      [2, entries.length],
      [4, index.length],
      [4, body.length],
      [2, 0],
    ),
  ]);
}

function worksheet({ rows, merged }) {
  const cell = (text, place) =>
    text.startsWith("#")
      ? `<c r="${place}" t="e"><v>${text}</v></c>`
      : `<c r="${place}" t="inlineStr"><is><t>${text}</t></is></c>`;
  const row = (cells, at) =>
    `<row r="${at + 1}">${cells.map((text, column) => cell(text, String.fromCharCode(65 + column) + (at + 1))).join("")}</row>`;
  return `<worksheet><sheetData>${rows.map(row).join("")}</sheetData>${merged ? `<mergeCells><mergeCell ref="${merged}"/></mergeCells>` : ""}</worksheet>`;
}

/** A small workbook. Each sheet is `{name, rows, hidden?, merged?}`, and a cell such as `#REF!` is an error. */
export function xlsx(...sheets) {
  const kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const listed = sheets.map(
    ({ name, hidden }, at) =>
      `<sheet name="${name}" sheetId="${at + 1}" state="${hidden ? "hidden" : "visible"}" r:id="s${at}"/>`,
  );
  const targets = sheets.map(
    (_, at) =>
      `<Relationship Id="s${at}" Type="${kinds}/worksheet" Target="worksheets/sheet${at}.xml"/>`,
  );
  return zip({
    "_rels/.rels": `<Relationships><Relationship Id="w" Type="${kinds}/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
    "xl/workbook.xml": `<workbook xmlns:r="${kinds}"><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${targets.join("")}</Relationships>`,
    ...Object.fromEntries(
      sheets.map((sheet, at) => [`xl/worksheets/sheet${at}.xml`, worksheet(sheet)]),
    ),
  });
}
