"""The commands in Chinese, and how their language is chosen."""

import errno
import json
import os
import re
import subprocess
import sys

import pytest
import typer

from carbonmeter.cli import accounts, planning
from carbonmeter.cli.main import app
from simulators.servers.ports import free_port
from tests.support.command import carbonmeter, environment

PLAN = """\
format: 1
site: works
standard: other-industry
timezone: Asia/Shanghai
version: V1
effective_from: 2025-01-01
entity: {name: 示例单位}
points:
  coal: {kind: amount, unit: t, every: 1 month, column: 原煤消耗量}
  grid: {kind: amount, unit: MWh, every: 1 month, column: 用电量}
sources:
  boiler: {method: fuel-combustion, fuel: bituminous-coal, consumption: coal}
  power: {method: electricity-purchased, energy: grid, factor: 0.5 tCO2/MWh}
"""
MISTAKES = {
    "Asia/Shanghai": "Asia/Shanghia",
    "unit: t,": "unit: tonnnes,",
    "column: 用电量": "colum: 用电量",
    "bituminous-coal": "bitumenous-coal",
    "0.5 tCO2/MWh": "0.5 tCO2/GJx",
}
HEADER = "月份,原煤消耗量,用电量\n"


def every_command(command=None, words=()):
    command = command or typer.main.get_command(app)
    yield words
    for name, own in getattr(command, "commands", {}).items():
        yield from every_command(own, (*words, name))


COMMANDS = list(every_command())
TYPED = {"carbonmeter", "int", "float", "range", *(word for words in COMMANDS for word in words)}


def english(text):
    """Runs of two or more English words, other than a command to type or an option's type."""
    runs = re.findall(r"(?<![\w./-])[A-Za-z]+(?: [a-z]+)+(?![\w/-])", text, re.ASCII)
    return [run for run in runs if len(set(run.split()) - TYPED) > run.startswith("carbonmeter")]


def assert_chinese(text):
    assert re.search("[\u4e00-\u9fff]", text), text
    assert english(text) == [], text


def python(script, **variables):
    command, variables = [sys.executable, "-c", script], environment(**variables)
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=variables, check=True)
    return done.stdout


def ledger(folder, months=range(1, 13), coal=100):
    path = folder / "台账.csv"
    path.write_text(HEADER + "".join(f"2025-{m:02},{coal},200\n" for m in months), "utf-8")
    return path


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "plan.yaml").write_text(PLAN, "utf-8")
    return tmp_path / "plan.yaml"


@pytest.fixture
def chinese(command, monkeypatch):
    """The command in this process. What it prints must be Chinese."""

    def run(*arguments, status=0):
        with monkeypatch.context() as patch:
            patch.setenv("CARBONMETER_LANGUAGE", "zh")
            said = command(*arguments, status=status)
        assert_chinese(said)
        return said

    return run


def test_english_is_told_from_commands_and_ids():
    assert english("数据库 connection refused。No data") == ["connection refused", "No data"]
    assert english("请运行 carbonmeter plan apply，或 close --revise：coal 1 month") == []


def test_a_plan_with_five_different_mistakes(chinese, command, plan):
    text = PLAN
    for right, wrong in MISTAKES.items():
        text = text.replace(right, wrong)
    plan.write_text(text, "utf-8")
    said = chinese("check", plan, status=2)
    assert re.findall(r"plan\.yaml:(\d+)", said) == ["4", "9", "10", "12", "13"]
    errors = command("check", plan, "--json", status=2)["errors"]
    assert len({error["cause"] for error in errors}) == 5


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("2025-01,一百,200\n", "一百"),
        ("2025-13,100,200\n", "2025-13"),
        ("2025-01,100 kWh,200\n", "kWh"),
        ("2025-01,100,200\n2025-01,150,200\n", "第3行"),
    ],
)
def test_a_bad_ledger(chinese, plan, tmp_path, rows, named):
    (tmp_path / "台账.csv").write_text(HEADER + rows, "utf-8")
    said = chinese("calculate", plan, tmp_path / "台账.csv", "--year", 2025, status=2)
    assert "台账.csv" in said
    assert named in said


@pytest.mark.parametrize(("words", "status"), [(["statement", "works"], 2), (["doctor"], 1)])
def test_an_unreachable_database(chinese, tmp_path, words, status):
    url = f"postgresql://127.0.0.1:{free_port()}/works"
    assert "数据库" in chinese(*words, "--database-url", url, "--data-dir", tmp_path, status=status)


def test_the_help_of_every_command():
    # Help takes its language when the commands are imported, so it needs a process of its own.
    script = f"""from carbonmeter.cli.main import app
for words in {COMMANDS}:
    app([*words, "--help"], "carbonmeter", standalone_mode=False)"""
    said = python(script, CARBONMETER_LANGUAGE="zh", TERMINAL_WIDTH=200)
    assert said.count("用法：") == said.count("显示本帮助并退出。") == len(COMMANDS) > 40
    assert_chinese(said)
    assert re.findall("Usage|Options|Arguments|Commands|default|required|OPTIONS", said) == []


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("check", "缺少 PLAN"),
        ("user add li", "缺少 --role。可选：viewer、verifier、editor、admin"),
        ("user --", "缺少命令"),
        ("plan aply", "“apply”"),
        ("check a b", "多余的参数：b"),
        ("check a --jsn", "“--json”"),
        ("check a --json=1", "--json 不带值"),
        ("statement a --year", "--year 后面需要一个值"),
        ("statement a --year x", "“x”不是整数"),
        ("statement a --from soon", "--from 的值无效"),
        ("collect --spool-limit x", "“x”不是数字"),
        ("serve --port 70000", "70000 大于上限 65535"),
        ("demo --seed -1", "-1 小于下限 0"),
        ("export a --language fr", "可选：zh、en"),
        ("verify a --digest 00", "--digest 的值无效"),
        ("import a b --add --replace", "只能选一个"),
    ],
)
def test_a_usage_error(chinese, words, cause):
    assert cause in chinese(*words.split(), status=2)


def test_a_usage_error_in_english_after_one_in_chinese(chinese, command):
    chinese("check", status=2)
    said = command("check", status=2)
    assert "Missing argument 'PLAN'." in said
    assert "Try 'carbonmeter check --help' for help." in said


def test_an_error_of_the_system(chinese, command, plan):
    words = ("init", "--standard", "other-industry", plan / "new")
    assert command(*words, status=2) == f"{plan / 'new'}: Not a directory.\n"
    assert str(plan) in chinese(*words, status=2)


def test_a_full_disk(chinese, monkeypatch):
    def fail(content):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(planning, "print_json", fail)
    assert chinese("schema", status=2) == "磁盘已满。\n"


def test_a_password_is_asked_for_until_it_is_typed_twice_alike(monkeypatch, capsys):
    typed, prompts = iter(["one", "two", "three", "three"]), []
    monkeypatch.setenv("CARBONMETER_LANGUAGE", "zh")
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    monkeypatch.setattr(typer, "prompt", lambda text, **_: prompts.append(text) or next(typed))
    assert accounts.read_password(from_stdin=False) == "three"
    assert prompts == ["密码", "请再输入一次"] * 2
    assert capsys.readouterr().out == "错误：两次输入不一致。\n"


def test_a_year_from_its_first_import_to_its_verified_pack(chinese, stored, plan, tmp_path):
    year, out = ("works", "--year", 2025), tmp_path / "out"
    chinese("check", plan, "--form")
    chinese("plan", "apply", plan)
    chinese("import", "works", ledger(tmp_path, [1, 2, 3, 5]))
    assert "台账逾期" in chinese("statement", *year, status=1)
    chinese("close", *year, status=2)

    assert "--replace" in chinese("import", "works", ledger(tmp_path, coal=120), status=2)
    chinese("import", "works", ledger(tmp_path, coal=120), "--replace", "--reason", "盘点")
    chinese("correct", "works", "coal", "--at", "2025-03-01", "--value", 130, "--reason", "抄错")
    assert "已关账" in chinese("close", *year)
    assert "已更正为" in chinese("statement", *year)
    chinese("enter", "works", "coal", "2025-06", 125, "--replace", "--reason", "复核")
    chinese("close", *year, "--revise", "--dry-run")
    chinese("report", *year, "--out", out)
    assert "校验通过" in chinese("verify", next(out.glob("*.zip")))
    assert "校验未通过" in chinese(
        "verify", next(out.glob("*.zip")), "--digest", "0" * 64, status=1
    )
    for words in ("audit list works", "audit check", "plan list", "user list"):
        chinese(*words.split())
    # The tests' server does without fsync, which is a fault.
    assert "断电会丢失读数" in chinese("doctor", "--data-dir", tmp_path, status=1)
    chinese("backup", tmp_path / "backup")


@pytest.mark.parametrize(
    ("variables", "said"),
    [
        ({"LANG": "zh_CN.UTF-8"}, "用法："),
        ({"LC_ALL": "zh_CN.UTF-8", "LANG": "en_US.UTF-8"}, "用法："),
        ({"LANG": "zh_CN.UTF-8", "CARBONMETER_LANGUAGE": "en"}, "Usage: "),
        ({"LANG": "en_US.UTF-8", "CARBONMETER_LANGUAGE": "zh"}, "用法："),
    ],
)
def test_the_locale_chooses_the_language_unless_the_variable_does(variables, said):
    unset = dict.fromkeys(["CARBONMETER_LANGUAGE", "LC_ALL", "LC_MESSAGES"], "")
    assert said in carbonmeter("--help", **unset | variables).stdout


def test_json_and_files_are_the_same_in_both_languages(stored, plan, tmp_path, monkeypatch):
    broken, data = tmp_path / "broken.yaml", ledger(tmp_path, [1, 2, 4])
    broken.write_text(PLAN.replace("unit: t,", "unit: tonnnes,"), "utf-8")
    stored("plan", "apply", plan)
    stored("import", "works", data)
    period = ("--year", 2025, "--as-of", "2026-06-01")

    def outputs(language):
        monkeypatch.setenv("CARBONMETER_LANGUAGE", language)
        out = tmp_path / language
        return [
            stored("check", broken, "--json", status=2),
            stored("check", plan, "--form", "--json"),
            stored("calculate", plan, data, *period, "--json", status=1),
            stored("statement", "works", *period, "--json", status=1),
            stored("close", "works", "--year", 2025, "--dry-run", "--json", status=2)
            | {"as_of": None},
            stored("audit", "list", "works", "--json"),
            stored("export", "works", "--source", "boiler", "--resolution", "month", *period),
            stored("report", "works", *period, "--out", out, "--json", status=1)["draft_reasons"],
            sorted(path.name for path in out.iterdir()),
        ]

    *_, documents = in_english = outputs("en")
    assert json.dumps(outputs("zh")) == json.dumps(in_english)
    assert [name for name in documents if "-zh-" not in name] == []


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_terminal_that_lacks_the_characters_gets_escapes(plan, tmp_path, encoding):
    variables = {"CARBONMETER_LANGUAGE": "zh", "PYTHONIOENCODING": encoding}
    assert "--version" in carbonmeter("--help", **variables).stdout
    said = carbonmeter("calculate", plan, ledger(tmp_path), "--year", 2025, **variables).stdout
    assert "1,200.00" in said
    assert "排放总量".encode("unicode_escape").decode() in said


def test_english_help_loads_neither_the_catalogue_nor_the_accounting():
    script = """import sys
from carbonmeter.cli.main import app
app(["init", "--help"], "carbonmeter", standalone_mode=False)
print(sorted({"babel", "accounting", "pint"} & sys.modules.keys()))"""
    said = python(script, TERMINAL_WIDTH=200)
    assert "other-industry, coal-production, " in said
    assert said.endswith("[]\n")


def test_an_encoding_can_be_named(stored, plan, tmp_path):
    data = tmp_path / "ledger.csv"
    data.write_bytes("月份,原煤消耗量,用電量\n2025-01,100,200\n".encode("big5"))
    named = ("--column", "用電量=grid", "--encoding", "big5", "--json")
    january = ("--from", "2025-01-01", "--to", "2025-02-01")
    stated = stored("calculate", plan, data, *january, *named)
    assert stated["sources"]["power"]["tco2e"] == pytest.approx(100)
    stored("plan", "apply", plan)
    assert stored("import", "works", data, *named)["points"]["grid"]["new"] == 1
    for words in (("import", "works"), ("calculate", plan)):
        assert "no-such" in stored(*words, data, "--encoding", "no-such", status=2)
