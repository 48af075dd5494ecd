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


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_to_a_section_finds_its_heading():
    links = [
        (page.parent / (target or page.name), anchor)
        for page in PAGES
        for target, anchor in re.findall(r"\]\(([^)#:]*)#([^)]+)\)", page.read_text("utf-8"))
    ]
    assert len(links) > 50
    assert [(page, anchor) for page, anchor in links if anchor not in anchors_of(page)] == []


def test_the_readme_lists_every_page():
    listed = (ROOT / "README.md").read_text(encoding="utf-8")
    paths = (page.relative_to(ROOT).as_posix() for page in ROOT.glob("docs/**/*.md"))
    assert [path for path in paths if f"({path})" not in listed] == []


def test_the_python_of_the_developers_examples_still_loads():
    text = (ROOT / "docs/development.md").read_text(encoding="utf-8")
    modules = re.findall(r"(?s)```py\n# \S+\.py\n(.*?)```", text)
    assert len(modules) == 3
    for code in modules:
        exec(code, {"__name__": "example"})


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
