-- Times are microseconds since 1970, UTC. Flags are 0 or 1.

CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);

-- Writers take turns, so numbers drawn from these commit in order.
CREATE TABLE counters (name TEXT PRIMARY KEY, value INTEGER NOT NULL);
INSERT INTO counters (name, value)
VALUES ('change', 0), ('record', 0), ('project', 0), ('person', 0), ('directory', 0), ('audit', 0);

CREATE TABLE people (
    id INTEGER PRIMARY KEY,
    autodesk_id TEXT UNIQUE,
    -- Names someone who did not come from an Autodesk sign-in.
    subject TEXT UNIQUE,
    name TEXT NOT NULL,
    email TEXT,
    -- In lower case. The only address that may give access.
    verified_email TEXT,
    -- Moves whenever what this person may see does.
    access_version INTEGER NOT NULL DEFAULT 0,
    active_at INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX people_by_email ON people (verified_email);

CREATE TABLE api_keys (
    id TEXT PRIMARY KEY,
    hash TEXT NOT NULL UNIQUE,
    subject TEXT NOT NULL,
    label TEXT,
    created_at INTEGER NOT NULL
);

CREATE TABLE connections (
    person INTEGER PRIMARY KEY REFERENCES people,
    state TEXT NOT NULL,
    sealed_tokens TEXT,
    -- Some process may be spending the refresh token until then.
    refreshing_until INTEGER NOT NULL DEFAULT 0,
    -- Requests for a full pass are numbered. Each stage notes the last one that it served.
    requested INTEGER NOT NULL DEFAULT 0,
    discovered INTEGER NOT NULL DEFAULT 0,
    completed INTEGER NOT NULL DEFAULT 0,
    discovered_at INTEGER NOT NULL DEFAULT 0,
    retry_at INTEGER NOT NULL DEFAULT 0,
    failures INTEGER NOT NULL DEFAULT 0,
    notice TEXT
);

CREATE TABLE browser_sessions (
    id_hash TEXT PRIMARY KEY,
    data TEXT NOT NULL,
    expires_at INTEGER NOT NULL
);
CREATE INDEX browser_sessions_by_expiry ON browser_sessions (expires_at);

CREATE TABLE sign_ins (
    state_hash TEXT PRIMARY KEY,
    browser_hash TEXT NOT NULL,
    sealed_verifier TEXT NOT NULL,
    next TEXT NOT NULL,
    expires_at INTEGER NOT NULL
);
CREATE INDEX sign_ins_by_expiry ON sign_ins (expires_at);

CREATE TABLE orgs (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    region TEXT,
    native INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE projects (
    key INTEGER PRIMARY KEY,
    org TEXT NOT NULL REFERENCES orgs,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    origin TEXT NOT NULL,
    archived INTEGER NOT NULL DEFAULT 0,
    created_at INTEGER,
    has_native INTEGER NOT NULL DEFAULT 0,
    UNIQUE (org, id)
);

CREATE TABLE listed_members (
    project INTEGER NOT NULL REFERENCES projects,
    email TEXT NOT NULL,
    PRIMARY KEY (project, email)
);
CREATE INDEX listed_members_by_email ON listed_members (email);

-- Also the change log: rows in `change` order. A deleted record keeps its row, without a body.
CREATE TABLE records (
    key INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    project INTEGER NOT NULL REFERENCES projects,
    change INTEGER NOT NULL UNIQUE,
    -- Dates a native record that has no date of its own.
    stored_at INTEGER NOT NULL,
    original TEXT,
    made_from TEXT,
    body TEXT
);
CREATE INDEX records_by_original ON records (original) WHERE original IS NOT NULL;
CREATE INDEX records_by_file ON records (made_from) WHERE made_from IS NOT NULL;

CREATE TABLE originals (hash TEXT PRIMARY KEY, touched_at INTEGER NOT NULL);
CREATE TABLE original_chunks (
    hash TEXT NOT NULL REFERENCES originals,
    number INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (hash, number)
);

-- Who ACC lists as belonging to a project.
CREATE TABLE memberships (
    person INTEGER NOT NULL REFERENCES people,
    project INTEGER NOT NULL REFERENCES projects,
    listed INTEGER NOT NULL,
    confirmed_at INTEGER NOT NULL,
    admin_confirmed_at INTEGER,
    PRIMARY KEY (person, project)
);
CREATE INDEX memberships_by_project ON memberships (project);

-- One person's progress through one module of one project.
CREATE TABLE listings (
    person INTEGER NOT NULL REFERENCES people,
    project INTEGER NOT NULL REFERENCES projects,
    module TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT 'pending',
    error TEXT,
    cursor TEXT NOT NULL DEFAULT '{}',
    served INTEGER NOT NULL DEFAULT 0,
    attempted_at INTEGER NOT NULL DEFAULT 0,
    checked_at INTEGER NOT NULL DEFAULT 0,
    succeeded_at INTEGER,
    retry_at INTEGER NOT NULL DEFAULT 0,
    failures INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (person, project, module)
);

-- A roaring bitmap of the record keys that a person's token last listed at `confirmed_at`.
CREATE TABLE grants (
    person INTEGER NOT NULL REFERENCES people,
    project INTEGER NOT NULL REFERENCES projects,
    module TEXT NOT NULL,
    confirmed_at INTEGER NOT NULL,
    keys BLOB NOT NULL,
    PRIMARY KEY (person, project, module, confirmed_at)
);
CREATE INDEX grants_by_scope ON grants (project, module);

-- What ACC said, kept so that a record can be made again without asking again.
CREATE TABLE acc_items (
    key INTEGER PRIMARY KEY REFERENCES records,
    project INTEGER NOT NULL REFERENCES projects,
    module TEXT NOT NULL,
    acc_id TEXT NOT NULL,
    updated_at INTEGER NOT NULL,
    fetched_at INTEGER NOT NULL,
    details_due INTEGER NOT NULL,
    details_at INTEGER NOT NULL DEFAULT 0,
    details_view INTEGER NOT NULL DEFAULT 0,
    details_retry_at INTEGER NOT NULL DEFAULT 0,
    details_failures INTEGER NOT NULL DEFAULT 0,
    details_stale_at INTEGER,
    orphaned_at INTEGER,
    item TEXT NOT NULL,
    details TEXT,
    UNIQUE (project, module, acc_id)
);
CREATE INDEX acc_items_due ON acc_items (project, module, details_due, updated_at DESC, details_retry_at)
WHERE details_due > 0;
CREATE INDEX acc_items_stale ON acc_items (details_stale_at) WHERE details_stale_at IS NOT NULL;
CREATE INDEX acc_items_by_view ON acc_items (project, module, details_view) WHERE details_view > 0;

-- A project's tables of names: types, root causes, members and so on.
CREATE TABLE lookups (
    project INTEGER NOT NULL REFERENCES projects,
    name TEXT NOT NULL,
    body TEXT NOT NULL DEFAULT '{}',
    wanted INTEGER NOT NULL DEFAULT 1,
    fetched_at INTEGER NOT NULL DEFAULT 0,
    retry_at INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (project, name)
);

CREATE TABLE hooks (
    project INTEGER PRIMARY KEY REFERENCES projects,
    -- Stands for the callback URL and the secret that were registered.
    target TEXT NOT NULL,
    renew_at INTEGER NOT NULL
);

CREATE TABLE hints (
    project INTEGER NOT NULL REFERENCES projects,
    module TEXT NOT NULL,
    acc_id TEXT NOT NULL,
    at INTEGER NOT NULL,
    PRIMARY KEY (project, module, acc_id)
);

-- Programs that have registered to ask people for access.
CREATE TABLE oauth_clients (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    redirect_uris TEXT NOT NULL,
    secret_hash TEXT,
    created_at INTEGER NOT NULL,
    consented INTEGER NOT NULL DEFAULT 0
);

-- `client` is a registered client, or an API key that was used as client credentials.
CREATE TABLE consents (
    id TEXT PRIMARY KEY,
    client TEXT NOT NULL,
    subject TEXT NOT NULL,
    resource TEXT NOT NULL,
    redirect_uri TEXT NOT NULL,
    challenge TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    used_at INTEGER
);
CREATE INDEX consents_by_subject ON consents (subject);

CREATE TABLE oauth_tokens (
    hash TEXT PRIMARY KEY,
    consent TEXT NOT NULL REFERENCES consents ON DELETE CASCADE,
    kind TEXT NOT NULL,
    expires_at INTEGER NOT NULL,
    spent_at INTEGER
);
CREATE INDEX oauth_tokens_by_consent ON oauth_tokens (consent);
CREATE INDEX oauth_tokens_by_expiry ON oauth_tokens (expires_at);

-- One version of one PDF that is attached to an item. `pages` is its text, once that is read.
CREATE TABLE attachments (
    parent INTEGER NOT NULL REFERENCES records,
    version TEXT NOT NULL,
    narrow INTEGER NOT NULL,
    wanted INTEGER NOT NULL DEFAULT 1,
    retry_at INTEGER NOT NULL DEFAULT 0,
    failures INTEGER NOT NULL DEFAULT 0,
    pages TEXT,
    PRIMARY KEY (parent, version)
);
CREATE INDEX attachments_wanted ON attachments (retry_at, parent) WHERE wanted = 1;

CREATE TABLE audit (
    id INTEGER PRIMARY KEY,
    at INTEGER NOT NULL,
    actor TEXT,
    action TEXT NOT NULL,
    target TEXT NOT NULL
);
