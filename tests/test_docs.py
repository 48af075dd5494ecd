import re

import typer

from carbonmeter.cli.main import app
from tests.support.needs import ROOT

PAGES = [*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")]


def options_of(command):
    own = {name for parameter in command.params for name in parameter.opts}
    return own.union(*map(options_of, getattr(command, "commands", {}).values()))


def test_every_link_leads_somewhere():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 50
    assert [link for link in links if not link.exists()] == []


def test_every_command_is_listed():
    listed = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    assert [
        name for name in typer.main.get_command(app).commands if f"`{name}`" not in listed
    ] == []


def test_every_example_uses_options_that_its_command_has():
    commands = typer.main.get_command(app).commands
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES).replace("\\\n", " ")
    examples = re.findall(rf"carbonmeter ({'|'.join(commands)})\b([^\n`#|]*)", text)
    used = {(name, flag) for name, rest in examples for flag in re.findall(r" (--[\w-]+)", rest)}
    assert len(used) > 20
    assert {(name, flag) for name, flag in used if flag not in options_of(commands[name])} == set()
