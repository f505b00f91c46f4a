// A tower with folders, and what tests of ACC Files ask about it.
import { drawingSet, pdf, specBook } from "./pdf.js";
import { ORG, day, scenario } from "./scenario.js";

export const urnOf = (id) => `urn:adsk.wipprod:dm.lineage:${id}`;

/** The scenario's id for a file, followed by the code of a section or the number of a sheet. */
export const shortId = ({ meta }) => meta.sourceId.replace(urnOf(""), "");

export const ROOT = { id: "root", name: "Project Files" };

export const pdfFile = (id, folder, name, bytes, more) => ({
  id,
  folder,
  name,
  base64: bytes.toString("base64"),
  ...more,
});

/** A relationship, as ACC makes when an RFI is given a file as a reference. */
export const rfiReference = (rfi, file) => ({
  id: `${rfi}-${file}`,
  entities: [
    { domain: "autodesk-bim360-rfi", type: "rfi", id: rfi },
    { domain: "autodesk-bim360-documentmanagement", type: "documentlineage", id: urnOf(file) },
  ],
});

/**
 * Ann is the admin. Bo may only view Specifications and Glazing. Cy may download from Glazing, and
 * neither may open the folder above it.
 */
export const withFolders = (tower) =>
  scenario({
    members: ["ANN", "BO", "CY"],
    folders: [
      ROOT,
      { id: "specs", name: "Specifications", parent: "root", rights: { BO: "view" } },
      { id: "buyout", name: "Peregrine Buyout", parent: "root" },
      { id: "glazing", name: "Glazing", parent: "buyout", rights: { BO: "view", CY: "download" } },
      { id: "sketches", name: "Sketches", parent: "glazing" },
    ],
    files: [
      pdfFile("manual", "specs", "Manual.pdf", specBook(), {
        description: "Conformed for tender",
        attributes: { Discipline: "Architectural" },
        modifiedAt: day(1),
      }),
      pdfFile("bid", "buyout", "Bid.pdf", pdf([["The indemnity is capped."]]), {
        modifiedAt: day(2),
      }),
      pdfFile("set", "glazing", "Set.pdf", drawingSet(), { modifiedAt: day(3) }),
      pdfFile(
        "sketch",
        "sketches",
        "SK-1.pdf",
        pdf([["Rain leaks in at the skylight curb and drips from the ceiling."]]),
        {
          modifiedAt: day(4),
        },
      ),
    ],
    relationships: [rfiReference("rfi-3", "sketch"), rfiReference("rfi-3", "bid")],
    ...tower,
  });

export const FILE_TYPES = ["files", "specs", "drawings"];

/** Every file, section and sheet that `caller` finds, by the words `q` or else by browsing. */
export async function hits(caller, q) {
  const of = (type) => caller.all({ orgId: ORG, type, meaning: false, ...(q && { q }) });
  return (await Promise.all(FILE_TYPES.map(of))).flat();
}

export const found = async (caller, q) => (await hits(caller, q)).map(shortId).sort();

/** The storage keys, such as `manual-v1.pdf`, of the downloads that were served. */
export const downloads = (requests) =>
  requests
    .filter(({ route, status }) => route === "oss.download" && status === 200)
    .map(({ path }) => path.replace(/^.*\/[0-9a-f]{32}-/, ""));

/** Signs each in, and waits until all of them have synced. */
export async function synced(product, ...users) {
  const people = [];
  for (const user of users) people.push(await product.signIn(user));
  await Promise.all(people.map((person) => person.idle()));
  return people;
}
