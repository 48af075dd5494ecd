-- An hour that is packed from now on has `bits` in place of `offsets`. They hold four unsigned
-- numbers for each of `count` readings, in the widths that the row gives. Reading n, from 0, has
--   the offset  earliest + (n + skipped) * step + late
--   the value   (lowest + above) * scale, moved by (nudge - half its range) parts in 2^53
-- unless `singles` or `doubles` has a value in its place. A null among the qualities is good.
ALTER TABLE packed_readings
    ALTER offsets DROP NOT NULL,
    ADD lowest bigint,
    ADD scale double precision,
    ADD count integer,
    ADD earliest integer,
    ADD step integer,
    ADD skipped_width smallint,
    ADD late_width smallint,
    ADD above_width smallint,
    ADD nudge_width smallint,
    ADD bits bit varying;

-- Each OFFSET 0 has its part worked out once: without the first, long bits are fetched anew for
-- every reading.
CREATE VIEW unpacked_readings AS
SELECT point_id, layer, hour, time, quality,
    coalesce(
        as_given, scaled + scaled * nudge / 9007199254740992::double precision
    ) AS value
FROM packed_readings, LATERAL (
    SELECT hour + (
            one.microseconds + 1800000000::bigint + coalesce(
                (n - 1 + substring(own, place, skipped_width)::bigint) * step
                    + substring(own, place + skipped_width, late_width)::bigint,
                0
            )
        ) * interval '1 microsecond' AS time,
        coalesce(one.quality, 0::smallint) AS quality,
        coalesce(one.double, one.single) AS as_given,
        (lowest + substring(own, place + time_width, above_width)::bigint) * scale AS scaled,
        substring(own, place + width - nudge_width, nudge_width)::bigint - no_nudge AS nudge
    FROM (
        SELECT bits || B'' AS own, skipped_width + late_width AS time_width,
            skipped_width + late_width + above_width + nudge_width AS width,
            (1::bigint << nudge_width) / 2 AS no_nudge
        OFFSET 0
    ) layout,
        unnest(coalesce(offsets, array_fill(earliest, ARRAY[count])), singles, doubles, qualities)
            WITH ORDINALITY AS one (microseconds, single, double, quality, n),
        LATERAL (SELECT (n::integer - 1) * width + 1 AS place) places
    OFFSET 0
) unpacked;

CREATE OR REPLACE FUNCTION readings_between(first timestamptz, last timestamptz)
RETURNS TABLE (
    "time" timestamptz, value double precision, point_id integer, layer integer,
    quality smallint, until timestamptz, weight double precision, packed boolean
) LANGUAGE sql STABLE AS $$
    SELECT time, value, point_id, layer, quality, until, weight, false
    FROM readings WHERE time >= first AND time < last
    UNION ALL
    SELECT time, value, point_id, layer, quality, NULL::timestamptz, NULL::double precision, true
    FROM unpacked_readings
    WHERE hour > first - interval '1 hour' AND hour < last AND time >= first AND time < last
$$;

-- A reading that is sent again after its hour was packed is the same reading.
CREATE OR REPLACE VIEW all_readings AS
SELECT site, name AS point, time, hour, value,
    (ARRAY['good', 'bad', 'uncertain', 'bad-clock', 'superseded'])[quality + 1] AS quality,
    until, weight, layer
FROM points JOIN (
    SELECT point_id, time, date_bin('1 hour', time, 'epoch') AS hour, value, quality, until,
        weight, layer
    FROM readings
    WHERE NOT EXISTS (
        SELECT FROM unpacked_readings packed
        WHERE packed.point_id = readings.point_id AND packed.layer = readings.layer
            AND packed.hour = date_bin('1 hour', readings.time, 'epoch')
            AND packed.time = readings.time
        OFFSET 0
    )
    UNION ALL
    SELECT point_id, time, hour, value, quality, NULL, NULL, layer FROM unpacked_readings
) stored ON point_id = id;
