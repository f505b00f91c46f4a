-- The id under which a module of a BIM 360 project knows that project.
CREATE TABLE containers (
    project INTEGER NOT NULL REFERENCES projects,
    module TEXT NOT NULL,
    id TEXT NOT NULL,
    PRIMARY KEY (project, module)
);

-- One project's folders in ACC Files. `edition` rises whenever rights must be asked for anew: a
-- folder has appeared, moved or been hidden.
CREATE TABLE trees (
    project INTEGER PRIMARY KEY REFERENCES projects,
    edition INTEGER NOT NULL DEFAULT 0,
    begun_at INTEGER NOT NULL,
    relisted_at INTEGER NOT NULL,
    attributes_retry_at INTEGER NOT NULL DEFAULT 0
);

-- `parent` may name a folder that no one here can see. `placed` is the edition of the tree in which
-- it took its present place. `marks` counts the times that it fell due, so that one during a listing
-- is not lost.
CREATE TABLE folders (
    project INTEGER NOT NULL REFERENCES trees,
    id TEXT NOT NULL,
    parent TEXT,
    name TEXT NOT NULL,
    hidden INTEGER NOT NULL,
    notes TEXT NOT NULL,
    seen_at INTEGER NOT NULL,
    placed INTEGER NOT NULL DEFAULT 0,
    due INTEGER NOT NULL DEFAULT 0,
    marks INTEGER NOT NULL DEFAULT 0,
    listed_at INTEGER NOT NULL DEFAULT 0,
    retry_at INTEGER NOT NULL DEFAULT 0,
    failures INTEGER NOT NULL DEFAULT 0,
    orphaned_at INTEGER,
    PRIMARY KEY (project, id)
);
CREATE INDEX folders_by_parent ON folders (project, parent);
CREATE INDEX folders_due ON folders (project, due, listed_at, id, retry_at) WHERE due > 0;

-- A file in a folder. Its text is only in its record. `guard` is what its rights are set on: its
-- folder, or in BIM 360's Plans itself. A file that has gone has an empty folder until it is purged.
CREATE TABLE files (
    key INTEGER PRIMARY KEY REFERENCES records,
    project INTEGER NOT NULL REFERENCES trees,
    id TEXT NOT NULL,
    folder TEXT NOT NULL,
    guard TEXT NOT NULL,
    placed INTEGER NOT NULL,
    seen_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    size INTEGER NOT NULL,
    text_state INTEGER NOT NULL,
    text_bytes INTEGER NOT NULL,
    scans INTEGER NOT NULL,
    retry_at INTEGER NOT NULL DEFAULT 0,
    failures INTEGER NOT NULL DEFAULT 0,
    attributes_state INTEGER NOT NULL DEFAULT 0,
    stale INTEGER NOT NULL DEFAULT 0,
    orphaned_at INTEGER,
    attributes TEXT NOT NULL,
    copy TEXT NOT NULL,
    UNIQUE (project, id)
);
CREATE INDEX files_by_folder ON files (project, folder);
-- It holds all that is counted, so that counting reads no row.
CREATE INDEX files_by_guard ON files (project, guard, text_state, failures, attributes_state, stale, size, text_bytes);
CREATE INDEX files_with_own_rights ON files (project) WHERE placed > 0;
CREATE INDEX files_to_read ON files (updated_at DESC, key, retry_at, project) WHERE text_state = 0;
CREATE INDEX files_unread ON files (project, retry_at) WHERE text_state = 0;
CREATE INDEX files_scanned ON files (updated_at DESC, key, retry_at) WHERE scans > 0;
CREATE INDEX files_to_describe ON files (project, guard) WHERE attributes_state = 1;
CREATE INDEX files_stale ON files (project, guard) WHERE stale = 1;

-- Those who see one guard's files from one top folder, with or without their text. Its key is drawn
-- from the records' counter, and is what such a person is granted.
CREATE TABLE audiences (
    key INTEGER PRIMARY KEY,
    project INTEGER NOT NULL REFERENCES trees,
    guard TEXT NOT NULL,
    top TEXT NOT NULL,
    has_text INTEGER NOT NULL,
    orphaned_at INTEGER,
    UNIQUE (project, guard, top, has_text)
);

-- The files that an item is pinned in or has attached, each by its record's id. They grant nothing.
CREATE TABLE file_references (
    item INTEGER NOT NULL REFERENCES acc_items ON DELETE CASCADE,
    file TEXT NOT NULL,
    PRIMARY KEY (item, file)
);
CREATE INDEX file_references_by_file ON file_references (file);

-- For a listing of Files: the edition of the tree whose rights it has asked for, and when its person
-- last asked for every folder to be listed again.
ALTER TABLE listings ADD COLUMN tree_edition INTEGER NOT NULL DEFAULT 0;
ALTER TABLE listings ADD COLUMN relisting_asked_at INTEGER NOT NULL DEFAULT 0;
CREATE INDEX listings_by_scope ON listings (project, module);
