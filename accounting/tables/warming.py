"""Global warming potentials."""

from accounting.tables import rows

TABLE = "warming-potentials"


def warming_potentials() -> dict[str, float]:
    return {row["id"]: float(row["gwp"]) for row in rows(TABLE)}
