// The rules of native records, as plainly as they can be written.
//
// A record is `{project, allow, words, file, original}`: `words` are its text, `file` is the id of
// the file that it belongs to, and `original` the bytes that it offers.

export class Model {
  /** Each project's members. */
  projects = new Map();
  records = new Map();

  visibleTo(person) {
    const sees = ({ project, allow }) =>
      this.projects.get(project).includes(person) && (!allow || allow.includes(person));
    return new Map([...this.records].filter(([, record]) => person === "admin" || sees(record)));
  }

  family(file) {
    return [...this.records].filter(([, record]) => record.file === file);
  }

  isElsewhere(id, project) {
    return this.records.has(id) && this.records.get(id).project !== project;
  }

  delete(id) {
    const record = this.records.get(id);
    this.records.delete(id);
    if (!record?.file) return;
    for (const [other] of this.family(record.file)) {
      if (record.file === id) this.records.delete(other);
      else this.#leaveOut(other, record.page);
    }
  }

  #leaveOut(id, page) {
    const record = this.records.get(id);
    Object.assign(record, {
      words: record.words.filter((word) => word !== page),
      original: undefined,
    });
  }

  upsert(id, { project, allow, words }) {
    const old = this.records.get(id);
    const isFile = old?.file === id;
    const stays =
      old?.file &&
      words.length === 0 &&
      (isFile || (old.project === project && !old.allow && !allow));
    if (!stays) this.delete(id);
    this.records.set(id, {
      project,
      allow,
      words,
      ...(stays && { file: old.file, page: old.page }),
    });
    if (stays && isFile)
      for (const [, piece] of this.family(id)) Object.assign(piece, { project, allow });
  }

  /** `allow` is a list, `"emptied"`, `"unreadable"` or undefined. */
  importRow(project, id, { allow, words, isDeleted }) {
    const old = this.records.get(id);
    if (this.isElsewhere(id, project)) return;
    if (isDeleted) this.delete(id);
    else if (allow !== "unreadable")
      this.upsert(id, {
        project,
        words,
        allow: allow === "emptied" ? undefined : (allow ?? old?.allow),
      });
    else if (old) old.allow ??= [];
  }

  /** `pages` has the one word on each piece's page, by the piece's id. */
  importFile(project, file, pages, original) {
    if (this.isElsewhere(file, project)) return;
    const allow = this.records.get(file)?.allow;
    for (const [id] of this.family(file)) this.records.delete(id);
    const isApart = ([id]) => this.isElsewhere(id, project) || this.records.get(id)?.allow;
    const [apart, kept] = [pages.filter(isApart), pages.filter((page) => !isApart(page))];
    const shared = { project, allow, file, original: apart.length === 0 ? original : undefined };
    this.records.set(file, { ...shared, words: kept.map(([, word]) => word) });
    for (const [id, word] of kept) this.records.set(id, { ...shared, words: [word], page: word });
  }

  removeProject(project) {
    this.projects.delete(project);
    for (const [id, record] of this.records)
      if (record.project === project) this.records.delete(id);
  }

  removePerson(person) {
    for (const [project, members] of this.projects)
      this.projects.set(
        project,
        members.filter((member) => member !== person),
      );
  }
}
