import { fill, h, offer, quietButton } from "../bar/dom.js";
import { FORMATS, count, words } from "../bar/labels.js";
import { Outcome, field, muted } from "./controls.js";
import { importReport } from "./import-report.js";

/** @import {Api} from "../bar/api.js" */
/** @typedef {[name: string, file: File, map?: Map<string, string>]} Upload `map` has the field of each column that the person has changed. */

const KINDS = [...FORMATS, "contact", "drawing", "spec", "report", "file"];

/** A dropped file, or a folder's files by their paths inside it. @param {FileSystemEntry} entry @returns {Promise<Upload[]>} */
async function filesOf(entry, path = "") {
  if (entry.isFile) {
    return [
      [
        path || entry.name,
        await new Promise((done, fail) =>
          /** @type {FileSystemFileEntry} */ (entry).file(done, fail),
        ),
      ],
    ];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const found = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((done, fail) => reader.readEntries(done, fail));
    if (!batch.length) return found;
    for (const child of batch.filter(({ name }) => !name.startsWith("."))) {
      found.push(...(await filesOf(child, path ? `${path}/${child.name}` : child.name)));
    }
  }
}

/** @param {DataTransfer} transfer */
async function dropped(transfer) {
  const reading = [...transfer.items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry ? filesOf(entry) : /** @type {Upload[]} */ (file ? [[file.name, file]] : []);
  });
  return (await Promise.all(reading)).flat();
}

/** A drop zone, the import's options, and its report. @param {Api} api @param {string} path @param {Node} destination */
export function importer(api, path, destination) {
  const [kind, dateOrder] = [h("select"), h("select")];
  offer(kind, [["", "Tell from each file"], ...KINDS.map((name) => [name, words(name)])], "");
  offer(
    dateOrder,
    [
      ["", "Tell from each file"],
      ["mdy", "Month first"],
      ["dmy", "Day first"],
    ],
    "",
  );
  const dryRun = h("input", { type: "checkbox" });
  const log = h("input", { type: "text", maxlength: "200", placeholder: "Tell from the rows" });
  const prune = h("input", { type: "checkbox" });
  const [report, outcome] = [h("div", { class: "stack" }), new Outcome()];
  const leftOut = h("p", { class: "error", role: "alert" });

  /** @param {Upload[]} uploads */
  function send(uploads) {
    if (outcome.isRunning)
      return fill(
        leftOut,
        `${count(uploads.length, "more file")} arrived during an import and had to be left out. Add them again once it has ended.`,
      );
    fill(leftOut);
    if (!uploads.length) return outcome.run(async () => "That holds no files.");
    const trial = dryRun.checked;
    const body = new FormData();
    for (const [name, value] of Object.entries({
      as: kind.value,
      dateOrder: dateOrder.value,
      dryRun: String(trial),
      log: log.value.trim(),
      prune: String(prune.checked),
    }))
      body.append(name, value);
    for (const [name, file, map] of uploads) {
      body.append("file", file, name);
      map?.forEach((field, header) => body.append("fileMap", `${header}=${field}`));
    }
    /** @param {string} file @param {string} header @param {string} field */
    const remap = async (file, header, field) => {
      const upload = uploads.find(([name]) => name === file);
      if (upload) upload[2] = new Map(upload[2]).set(header, field);
      dryRun.checked = true;
      await send(uploads);
      const menus = [...report.querySelectorAll("select")];
      menus.find((menu) => menu.dataset.column === `${file}/${header}`)?.focus();
    };
    return outcome.run(
      async () => {
        report.inert = true;
        const summary = await api.send("POST", path, body).finally(() => {
          report.inert = false;
          fill(report);
        });
        const { headline, details } = importReport(summary, trial, remap);
        const commit = () => {
          dryRun.checked = false;
          send(uploads);
        };
        fill(report, details, trial && quietButton("Import these files", commit));
        return headline;
      },
      `Reading ${count(uploads.length, "file")}…`,
    );
  }

  const picker = h("input", { type: "file", multiple: true, hidden: true });
  picker.onchange = () => {
    send([...(picker.files ?? [])].map((file) => [file.name, file]));
    picker.value = "";
  };
  const zone = h(
    "div",
    { class: "drop" },
    h("p", {}, "Drop files or folders here to import them into ", destination),
    muted("Logs as CSV or Excel, spec books, drawing sets, Word files, e-mail, or any other file."),
    quietButton("Choose files", () => picker.click()),
    picker,
  );
  zone.ondragover =
    zone.ondragleave =
    zone.ondrop =
      async (event) => {
        event.preventDefault();
        zone.classList.toggle("over", event.type === "dragover");
        if (event.type === "drop" && event.dataTransfer) send(await dropped(event.dataTransfer));
      };
  const options = [
    field("Import as", kind),
    field("Dates", dateOrder),
    field("Log", log),
    h("label", { class: "check" }, prune, "Remove rows that it lacks"),
    h("label", { class: "check" }, dryRun, "Dry run"),
  ];
  return [h("div", { class: "across" }, ...options), zone, outcome.node, leftOut, report];
}
