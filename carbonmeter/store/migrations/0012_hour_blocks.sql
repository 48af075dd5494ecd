-- Hours are kept 96 to a row, so that a year is fetched as quickly as a few days were. They can
-- always be made again from the readings, which the next roll-up does.
DROP TABLE hours;
DELETE FROM channels;

-- Block n begins 96 n hours after 1970. Each hour is a value, a covered share and flags.
CREATE TABLE hour_blocks (
    channel_id integer NOT NULL,
    block integer NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (channel_id, block)
);

-- The marks that the last few roll-ups cleared, for servers that follow what changes.
CREATE TABLE past_marks (
    site text NOT NULL,
    id bigint NOT NULL,
    round bigint NOT NULL,
    stretches bytea NOT NULL,
    PRIMARY KEY (site, id)
);
ALTER TABLE past_marks ALTER stretches SET STORAGE EXTERNAL;

-- Of each month's hours as they were last copied, so that a month that is the same is not read.
ALTER TABLE published_sources ADD digests bigint[] NOT NULL DEFAULT '{}';
