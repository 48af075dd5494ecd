-- The keys that sign evidence packs. One is in use. Of those before it, only the fingerprint is kept.
CREATE TABLE signing_keys (
    fingerprint text PRIMARY KEY,
    secret bytea,
    created timestamptz NOT NULL DEFAULT clock_timestamp(),
    retired timestamptz,
    CHECK ((secret IS NULL) = (retired IS NOT NULL))
);
CREATE UNIQUE INDEX one_signing_key ON signing_keys ((true)) WHERE retired IS NULL;
-- With no policy, only the owner sees a row, even if a role is granted every table.
ALTER TABLE signing_keys ENABLE ROW LEVEL SECURITY;
