import { fill, h, offer } from "../bar/dom.js";
import { orgPath } from "../bar/state.js";
import { Outcome, field, form, muted, section } from "./controls.js";
import { importer } from "./import.js";

/** @import {Api} from "../bar/api.js" */
/** @import {Named} from "../bar/types.js" */
/** @typedef {Named & {source: string, archived: boolean, members: string[]}} Project */

const NEW = "";

/** An id for a name, and never a taken one, since writing to that would replace it. @param {string} name @param {Named[]} taken */
function freeId(name, taken) {
  const stem =
    name
      .normalize("NFKD")
      .toLowerCase()
      .replace(/\p{M}/gu, "")
      .match(/[a-z0-9]+/g)
      ?.join("-")
      .slice(0, 48) ?? "new";
  let id = stem;
  for (let number = 2; taken.some((other) => other.id === id); number++) id = `${stem}-${number}`;
  return id;
}

/** @param {string} [value] */
const nameInput = (value = "") =>
  h("input", { value, required: true, pattern: ".*\\S.*", autocomplete: "off" });

/** @param {Api} api @param {(org: string) => Promise<void>} onCreated */
function organizationForm(api, onCreated) {
  const name = nameInput();
  async function create() {
    const id = freeId(name.value, await api.get("/organizations"));
    await api.send("PUT", orgPath(id), { name: name.value.trim() });
    await onCreated(id);
  }
  return form(
    create,
    field("Organization name", name),
    h("button", { class: "button" }, "Create organization"),
  );
}

/** @param {Api} api @param {string} org @param {?Project} project @param {(project: Project) => Promise<void> | void} onSaved */
function projectForm(api, org, project, onSaved) {
  const fromAcc = project?.source === "acc";
  const name = Object.assign(nameInput(project?.name), { disabled: fromAcc });
  const members = h(
    "textarea",
    { rows: "3", spellcheck: "false", placeholder: "kim@example.com" },
    project?.members.join("\n"),
  );
  const archived = h("input", { type: "checkbox", checked: project?.archived ?? false });
  async function save() {
    const id = project?.id ?? freeId(name.value, await api.get(orgPath(org, "projects")));
    const body = {
      name: name.value.trim(),
      archived: archived.checked,
      members: members.value.split(/[\s,;]+/).filter(Boolean),
    };
    await onSaved(await api.send("PUT", orgPath(org, "projects", id), body));
    return "Saved.";
  }
  return form(
    save,
    field("Project name", name),
    field("Members, one email address a line", members),
    muted(
      fromAcc
        ? "ACC names this project. Its ACC members, and anyone listed here, find what is imported into it."
        : "Members find what is imported into this project.",
    ),
    !fromAcc && h("label", { class: "check" }, archived, "Archived"),
    h("button", { class: "button" }, project ? "Save project" : "Create project"),
  );
}

/** The sections for admins: projects with their members, and import into the chosen one. @param {Api} api */
export function admin(api) {
  const [orgs, projects] = [h("select"), h("select")];
  const projectField = field("Project", projects);
  const [editor, upload] = [h("div", { class: "stack" }), h("div", { class: "stack" })];
  let loading = new AbortController();
  const problem = h("div", { class: "contents" });

  /** @param {HTMLSelectElement} select @param {Named[]} listed @param {string} noun @param {string} [wanted] */
  function list(select, listed, noun, wanted) {
    offer(
      select,
      [...listed.map(({ id, name }) => [id, name]), [NEW, `New ${noun}…`]],
      wanted ?? listed[0]?.id ?? NEW,
    );
    return select.value;
  }

  /** @param {AbortSignal} signal @param {string} [wantedOrg] @param {string} [wantedProject] */
  async function load(signal, wantedOrg, wantedProject) {
    const org = list(orgs, await api.get("/organizations", signal), "organization", wantedOrg);
    projectField.hidden = org === NEW;
    if (org === NEW) return fill(editor, organizationForm(api, show));
    const id = list(
      projects,
      await api.get(orgPath(org, "projects"), signal),
      "project",
      wantedProject,
    );
    if (id === NEW)
      return fill(
        editor,
        projectForm(api, org, null, (created) => show(org, created.id)),
      );
    /** @type {Project} */
    const project = await api.get(orgPath(org, "projects", id), signal);
    const destination = h("strong", {}, project.name);
    /** @param {Project} saved */
    const rename = ({ name }) =>
      [destination, projects.selectedOptions[0]].forEach((node) => fill(node, name));
    fill(
      editor,
      projectForm(api, org, project, (saved) => (signal.aborted ? undefined : rename(saved))),
    );
    fill(upload, ...importer(api, orgPath(org, "projects", id, "files"), destination));
  }

  /**
   * Clears the forms first, so that nothing is saved or imported into the project that was left.
   * @param {string} [org] @param {string} [project] @returns {Promise<void>}
   */
  function show(org, project) {
    loading.abort();
    const { signal } = (loading = new AbortController());
    const outcome = new Outcome();
    fill(editor);
    fill(upload, muted("Choose or create a project to import into."));
    fill(problem, outcome.node);
    return outcome.run(() => load(signal, org, project));
  }

  orgs.onchange = () => show(orgs.value);
  projects.onchange = () => show(orgs.value, projects.value);
  show();
  return [
    section(
      "Projects",
      h("div", { class: "across" }, field("Organization", orgs), projectField),
      editor,
      problem,
    ),
    section("Import", upload),
  ];
}
