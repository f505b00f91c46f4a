/** A small valid PDF. Each page is a list of lines, or of `[x, y, size, text]`. Each begins with `drawing`. */
export function pdf(pages, [width, height] = [612, 792], drawing = "") {
  const show = (item, row) => {
    const [x, y, size, text] = Array.isArray(item) ? item : [72, height - 90 - 24 * row, 11, item];
    return `BT /F1 ${size} Tf ${x} ${y} Td (${text.replace(/[()\\]/g, "\\$&")}) Tj ET`;
  };
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    `<< /Type /Pages /Count ${pages.length} /Kids [${pages.map((_, at) => `${4 + 2 * at} 0 R`).join(" ")}] >>`,
    "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
    ...pages.flatMap((lines, at) => {
      const content = drawing + lines.map(show).join("\n");
      return [
        `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 ${width} ${height}] /Contents ${5 + 2 * at} 0 R /Resources << /Font << /F1 3 0 R >> >> >>`,
        `<< /Length ${content.length} >>\nstream\n${content}\nendstream`,
      ];
    }),
  ];
  let file = "%PDF-1.4\n";
  const offsets = objects.map((object, at) => {
    const offset = file.length;
    file += `${at + 1} 0 obj\n${object}\nendobj\n`;
    return `${String(offset).padStart(10, "0")} 00000 n \n`;
  });
  const size = objects.length + 1;
  return Buffer.from(
    `${file}xref\n0 ${size}\n0000000000 65535 f \n${offsets.join("")}trailer\n<< /Size ${size} /Root 1 0 R >>\nstartxref\n${file.length}\n%%EOF\n`,
  );
}

export const specBook = () =>
  pdf([
    ["SECTION 03 30 00 - CAST-IN-PLACE CONCRETE", "PART 1 - GENERAL", "Cure slabs for seven days."],
    ["SECTION 08 44 13 - GLAZED CURTAIN WALLS", "PART 1 - GENERAL", "Submit calculations."],
    ["PART 3 - EXECUTION", "Torque each curtain wall anchor, then mark it.", "END OF SECTION"],
  ]);

export const drawingSet = () =>
  pdf(
    [
      [
        [200, 1300, 12, "3/A-501 CURTAIN WALL ANCHOR AT SLAB EDGE"],
        [2180, 170, 18, "WALL SECTIONS"],
        [2180, 70, 48, "A-310"],
      ],
    ],
    [2592, 1728],
  );

/** A PDF of one page that is only the picture `png`, in 8-bit colour, and any `stamp`. */
export function scan(png, size = [612, 792], stamp = []) {
  let pixels = "";
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at)) {
    if (png.toString("latin1", at + 4, at + 8) === "IDAT")
      pixels += png.toString("hex", at + 8, at + 8 + png.readUInt32BE(at));
  }
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  const filters = `/F [/AHx /Fl] /DP [null << /Predictor 15 /Colors 3 /Columns ${width} >>]`;
  const image = `BI /W ${width} /H ${height} /CS /RGB /BPC 8 ${filters} ID ${pixels}>\nEI`;
  return pdf([stamp], size, `q ${size[0]} 0 0 ${size[1]} 0 0 cm ${image} Q\n`);
}
