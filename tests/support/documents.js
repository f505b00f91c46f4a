// Small documents of each format that is read.
import { msg, xls, xlsb } from "./compound.js";
import { xlsx, zip } from "./xlsx.js";

const OFFICE = "http://schemas.openxmlformats.org";
const KINDS = `${OFFICE}/officeDocument/2006/relationships`;
const related = (targets) =>
  `<Relationships xmlns="${OFFICE}/package/2006/relationships">${targets
    .map(
      ([kind, target], at) =>
        `<Relationship Id="r${at}" Type="${KINDS}/${kind}" Target="${target}"/>`,
    )
    .join("")}</Relationships>`;
const officePackage = (main, type, parts, declared) =>
  zip(
    {
      "[Content_Types].xml": `<Types xmlns="${OFFICE}/package/2006/content-types"><Default Extension="xml" ContentType="application/xml"/><Override PartName="/${main}" ContentType="application/vnd.openxmlformats-officedocument.${type}.main+xml"/></Types>`,
      "_rels/.rels": related([["officeDocument", main]]),
      ...parts,
    },
    declared,
  );

/** A block is a paragraph, or the rows of a table. `declared` is as in `zip`. */
export function docx(blocks, declared) {
  const paragraph = (text) => `<w:p><w:r><w:t>${text}</w:t></w:r></w:p>`;
  const row = (cells) =>
    `<w:tr>${cells.map((text) => `<w:tc>${paragraph(text)}</w:tc>`).join("")}</w:tr>`;
  const block = (it) =>
    Array.isArray(it) ? `<w:tbl>${it.map(row).join("")}</w:tbl>` : paragraph(it);
  const body = `<w:document xmlns:w="${OFFICE}/wordprocessingml/2006/main"><w:body>${blocks.map(block).join("")}</w:body></w:document>`;
  return officePackage(
    "word/document.xml",
    "wordprocessingml.document",
    { "word/document.xml": body },
    declared,
  );
}

export function pptx(slides) {
  const names = `xmlns:p="${OFFICE}/presentationml/2006/main" xmlns:a="${OFFICE}/drawingml/2006/main" xmlns:r="${KINDS}"`;
  const slide = (text) =>
    `<p:sld ${names}><p:cSld><p:spTree><p:sp><p:txBody><a:p><a:r><a:t>${text}</a:t></a:r></a:p></p:txBody></p:sp></p:spTree></p:cSld></p:sld>`;
  return officePackage("ppt/presentation.xml", "presentationml.presentation", {
    "ppt/presentation.xml": `<p:presentation ${names}><p:sldIdLst>${slides.map((_, at) => `<p:sldId id="${256 + at}" r:id="r${at}"/>`).join("")}</p:sldIdLst></p:presentation>`,
    "ppt/_rels/presentation.xml.rels": related(
      slides.map((_, at) => ["slide", `slides/slide${at + 1}.xml`]),
    ),
    ...Object.fromEntries(slides.map((text, at) => [`ppt/slides/slide${at + 1}.xml`, slide(text)])),
  });
}

/** A cell is its text, or `[attributes, text]`. */
export function ods(name, rows) {
  const cell = (it) => {
    const [attributes, text] = Array.isArray(it) ? it : ["", it];
    return `<table:table-cell ${attributes}><text:p>${text}</text:p></table:table-cell>`;
  };
  const filled = rows.map(
    (cells) => `<table:table-row>${cells.map(cell).join("")}</table:table-row>`,
  );
  const rest = `<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>`;
  return zip({
    mimetype: "application/vnd.oasis.opendocument.spreadsheet",
    "content.xml": `<office:document-content><table:table table:name="${name}">${filled.join("")}${rest}</table:table></office:document-content>`,
  });
}

/** `attachments` are bytes by name. */
export function eml(subject, html, attachments = {}) {
  const part = (headers, body) => `--cut\r\n${headers}\r\n\r\n${body}\r\n`;
  const attached = ([name, bytes]) =>
    part(
      `Content-Type: application/octet-stream\r\nContent-Disposition: attachment; filename="${name}"\r\nContent-Transfer-Encoding: base64`,
      Buffer.from(bytes).toString("base64").replace(/.{76}/g, "$&\r\n"),
    );
  return [
    "From: Kim Osei <kim@example.com>\r\nTo: bo@example.com\r\nBcc: whistler@example.com\r\n",
    `Subject: =?UTF-8?B?${Buffer.from(subject).toString("base64")}?=\r\n`,
    "Date: Tue, 4 Mar 2025 09:00:00 +0000\r\nContent-Type: multipart/mixed; boundary=cut\r\n\r\n",
    part("Content-Type: text/html; charset=utf-8", html),
    ...Object.entries(attachments).map(attached),
    "--cut--\r\n",
  ].join("");
}

/** One topic as version 2 has it, and one as version 3 does. */
export const bcf = (status = "Open") =>
  zip({
    "a1/markup.bcf": `<Markup><Topic Guid="A1" TopicType="Clash" TopicStatus="${status}"><Title>Duct through lintel</Title><Priority>High</Priority><Index>7</Index><CreationDate>2025-03-04T09:00:00Z</CreationDate><DueDate>2025-03-20T00:00:00</DueDate><AssignedTo>bo@example.com</AssignedTo></Topic><Comment Guid="c"><Date>2025-03-05T09:00:00</Date><Author>kim</Author><Comment>Drop it &amp; offset below</Comment><Topic Guid="A1"/></Comment></Markup>`,
    "b2/markup.bcf": `<Markup><Topic Guid="B2" TopicStatus="Closed"><Title>Stair headroom</Title><Labels><Label>Egress</Label></Labels><Comments><Comment Guid="d"><Comment>Soffit was raised</Comment></Comment></Comments></Topic></Markup>`,
  });

export const constructware = () => `<?xml version="1.0"?>
<!DOCTYPE CWXML [<!ENTITY boom "kaboom">]>
<CWXML><Header><Authentication UserName="transfer" Password="hunter2quartz"/></Header>
<Doc DocType="Company" CompanyName="Alder & Sons" CompanyVendorNo="V1">
  <Doc DocType="Contact" FirstName="Ada" LastName="Okafor" Title="Foreman" Email="ada@example.com"/>
</Doc>
<Doc DocType="CCO" ProjectNumber="P1" Number="1" Description="Add bollards &boom;" Date="3/4/2025">
  <Field Type="Custom" Name="Cause" Value="Owner request"></Feild>
</Doc>
<Doc DocType="OCO" ProjectNumber="P1" Number="1" Description="Canopy upgrade"/>
<Doc DocType="Invoice" ProjectNumber="P1" Number="9" Description="Retention release">
  <Field Type="Custom" Name="Confidential" Value="Yes"/>
</Doc>
</CWXML>`;

export const specsIntact = () =>
  Buffer.from(
    `<?xml version="1.0" encoding="windows-1252"?><SEC><HDR>Superseding 04 21 00<BRK/></HDR><SCN>SECTION 04 20 00</SCN><STL>UNIT\nMASONRY</STL><NTE><NPR>Tell the zookeeper.</NPR></NTE><PRT><TTL>PART 1   GENERAL</TTL><TXT>Point the façade in <MET>10 mm</MET><ENG>3/8 inch</ENG> joints.</TXT></PRT><END>-- End of Section --</END></SEC>`,
    "latin1",
  );

/** One of each, by a name that says how it is read. */
export function samples() {
  const rows = [
    ["No", "Room", "Description"],
    ["1", "Pantry", "Dripping tap"],
    ["2", "Lobby", "Chipped sill"],
  ];
  const word = docx([
    "Scaffold handover",
    [
      ["Bay", "Load"],
      ["North", "Heavy duty"],
    ],
  ]);
  return {
    "minutes.docx": word,
    "deck.pptx": pptx(["Logistics", "Crane oversail"]),
    "quantities.xlsx": xlsx({
      name: "Takeoff",
      rows: [
        ["Gravel", "Tons"],
        ["Pea", "12"],
      ],
    }),
    "punch.xls": xls(
      "Punch",
      [rows[0], [1.1, "Pantry", "Dripping tap"], [1.2, "", "Chipped sill"]],
      [1, 2],
    ),
    "punch.xlsb": xlsb("Punch", rows),
    "punch.ods": ods("Punch", rows),
    "web punch.xls": Buffer.from(
      "<html><table><tr><th>No<th>Room<th>Description<tr><td>1<td rowspan=2>Pantry&nbsp;<td>Dripping<br>tap<tr><td>2<td>Chipped sill</table>",
    ),
    "note.eml": Buffer.from(eml("Façade", "<p>See attached</p>", { "minutes.docx": word })),
    "note.msg": msg("Hoarding", "Move it back", { "minutes.docx": word }),
    "topics.bcf": bcf(),
    "export.xml": Buffer.from(constructware()),
    "masonry.sec": specsIntact(),
    "parcel.zip": zip({ "minutes.docx": word, "notes.txt": "Tie bars" }),
  };
}
