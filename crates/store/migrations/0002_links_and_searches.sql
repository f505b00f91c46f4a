-- ACC's own references between two items, each end by its ACC id. They grant nothing.
CREATE TABLE acc_links (
    project INTEGER NOT NULL REFERENCES projects ON DELETE CASCADE,
    id TEXT NOT NULL,
    first TEXT NOT NULL,
    second TEXT NOT NULL,
    PRIMARY KEY (project, id)
);
CREATE INDEX acc_links_by_first ON acc_links (first);
CREATE INDEX acc_links_by_second ON acc_links (second);

-- How far a project's references have been read, and with whose sign-in.
CREATE TABLE link_cursors (
    project INTEGER PRIMARY KEY REFERENCES projects ON DELETE CASCADE,
    person INTEGER,
    token TEXT,
    wanted INTEGER NOT NULL DEFAULT 1,
    synced_at INTEGER NOT NULL DEFAULT 0,
    retry_at INTEGER NOT NULL DEFAULT 0
);

-- `query` is a query string, which is run anew with the access of whoever opens it.
CREATE TABLE saved_searches (
    id TEXT PRIMARY KEY,
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    org TEXT NOT NULL REFERENCES orgs ON DELETE CASCADE,
    name TEXT NOT NULL,
    query TEXT NOT NULL,
    UNIQUE (person, org, name)
);
