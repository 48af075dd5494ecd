"""A verifier's queries, and the plant's answers."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import print_json, say
from monitoring_plans.messages import Verbatim, msg, placed

if TYPE_CHECKING:
    from carbonmeter.journal.queries import Query

query = group("query", msg("Raise, answer and close a verifier's queries."))

Id = Annotated[int, argument("ID", msg("The query's number."))]
Text = Annotated[str, option(help=msg("The question, the answer or the conclusion."))]


@query.command("list")
@described(msg("List the queries, with every step."))
def list_queries(
    site: o.Site,
    year: Annotated[int | None, option(help=msg("Only those of this year."))] = None,
    only_open: Annotated[bool, option("--open", help=msg("Only those not yet closed."))] = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.journal.queries import queries_of, unclosed_queries

    with o.reading(database_url, data_dir, site) as site_data:
        found = (unclosed_queries if only_open else queries_of)(site_data.journal, year)
    if as_json:
        print_json({"queries": [own.model_dump(mode="json") for own in found]})
        return
    for own in found:
        _show(own)
    if not found:
        say(msg("There are no such queries."))


@query.command("raise")
@described(msg("Raise a query on a figure, a finding or a file. By default it is on the total."))
def raise_(
    site: o.Site,
    text: Text,
    year: Annotated[int | None, option(help=msg("The year that is being verified."))] = None,
    source: Annotated[str | None, option(help=msg("The source that it is about."))] = None,
    point: Annotated[str | None, option(help=msg("The point that it is about."))] = None,
    start: Annotated[
        datetime | None, o.time_option("--from", msg("The period's start, or a reading's time."))
    ] = None,
    end: o.To = None,
    finding: Annotated[str | None, option(help=msg("The code of a finding, such as gap."))] = None,
    entry: Annotated[int | None, option(help=msg("The entry that it is about."))] = None,
    file: Annotated[str | None, option(help=msg("The name of one of that entry's files."))] = None,
    attach: o.Attach = None,
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.queries import About, raise_query

    about = About(year, source, point, start, end, finding, entry, file)
    with o.writing(database_url, data_dir, site) as site_data:
        raised = raise_query(site_data, about, o.authorship(author, text, attach))
    _show(raised, as_json)


@query.command()
@described(msg("Answer a query with text, a file or a correction."))
def answer(
    site: o.Site,
    number: Id,
    text: Text = "",
    attach: o.Attach = None,
    correction: Annotated[int | None, option(help=msg("The entry that mended the figure."))] = None,
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.queries import answer_query

    with o.writing(database_url, data_dir, site) as site_data:
        answered = answer_query(site_data, number, correction, o.authorship(author, text, attach))
    _show(answered, as_json)


@query.command()
@described(msg("Ask again in a query, or open a closed one again."))
def ask(
    site: o.Site,
    number: Id,
    text: Text,
    attach: o.Attach = None,
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.queries import ask_again

    with o.writing(database_url, data_dir, site) as site_data:
        asked = ask_again(site_data, number, o.authorship(author, text, attach))
    _show(asked, as_json)


@query.command()
@described(msg("Close a query."))
def close(
    site: o.Site,
    number: Id,
    text: Text = "",
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.queries import close_query

    with o.writing(database_url, data_dir, site) as site_data:
        closed = close_query(site_data, number, o.authorship(author, text))
    _show(closed, as_json)


def _show(found: "Query", as_json: bool = False) -> None:
    from carbonmeter.journal.listing import QUERY_ACTIONS
    from carbonmeter.journal.queries import STATE_NAMES

    if as_json:
        print_json(found)
        return
    title = msg("Query {id} ({state})", id=found.id, state=STATE_NAMES[found.state])
    say(placed(title, found.told), "bold")
    for step in found.steps:
        say(placed(f"{step.at:%Y-%m-%d %H:%M} {step.author}", QUERY_ACTIONS[step.action]), indent=2)
        for line in (*step.text.splitlines(), *(file.name for file in step.files)):
            say(Verbatim(line), indent=4)
        if cited := step.correction_in_words:
            say(cited, indent=4)
