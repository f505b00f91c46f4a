ALTER TABLE people ADD COLUMN searched_at INTEGER NOT NULL DEFAULT 0;

-- When sync last met a change in this listing's module: to an item that its person has no grant
-- to, and to one that they have.
ALTER TABLE listings ADD COLUMN news_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE listings ADD COLUMN edit_at INTEGER NOT NULL DEFAULT 0;

-- Set while someone who has opened the item waits for its details.
ALTER TABLE acc_items ADD COLUMN opened_at INTEGER;
CREATE INDEX acc_items_opened ON acc_items (opened_at) WHERE opened_at IS NOT NULL;

-- Who holds the job. It is new for each taking, so a holder who has been replaced can tell.
ALTER TABLE jobs ADD COLUMN lease TEXT;
CREATE INDEX jobs_leased ON jobs (lease) WHERE lease IS NOT NULL;

-- The processes that take slow work from a shared database. `readers` and `scanners` are how many of
-- ACC's documents each will read at once, for their text and by OCR.
CREATE TABLE workers (
    id TEXT PRIMARY KEY,
    alive_until INTEGER NOT NULL,
    has_ocr INTEGER NOT NULL,
    readers INTEGER NOT NULL,
    scanners INTEGER NOT NULL
);

-- A document of ACC's that is being read, or has been set aside. It is an item's attachment, or a file
-- with an empty `version`.
CREATE TABLE readings (
    record INTEGER NOT NULL REFERENCES records,
    version TEXT NOT NULL,
    is_scan INTEGER NOT NULL DEFAULT 0,
    -- What ACC had said of a file when it was offered.
    copy TEXT NOT NULL DEFAULT '',
    -- Sealed, since it holds a link that needs no token.
    offer TEXT,
    lease TEXT,
    -- Until someone takes it, this is when the offer lapses.
    leased_until INTEGER NOT NULL DEFAULT 0,
    attempts INTEGER NOT NULL DEFAULT 0,
    -- It waits here until the server that syncs has made records of it.
    outcome TEXT,
    set_aside TEXT,
    PRIMARY KEY (record, version)
);
