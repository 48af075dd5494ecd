"""The list of commands. A command's module is imported only when the command is asked for."""

from collections import UserDict
from importlib import import_module
from typing import Any

import typer
from typer._click import Command

from carbonmeter.cli.typer_language import TranslatedCommand, TranslatedGroup
from monitoring_plans.messages import Message, msg

_PANELS: dict[Message, str] = {
    msg("Plans"): """
        planning.init planning.check planning.schema versions.plan sites.site_group members.member
    """,
    msg("Running"): """
        running.demo running.run running.collect running.serve probing.probe devices.simulate
    """,
    msg("Data"): """
        adding.import_ adding.enter records.correct records.exclude records.override
        records.confirm records.withdraw records.convert records.meter audit.audit
        tracing.trace tracing.original scopes.certificate vouchers.voucher
        folders.matching_group folders.folder_group
    """,
    msg("Figures"): """
        statements.calculate statements.statement reporting.close reporting.report
        scopes.scopes verifying.verify reporting.export queries.query month_end.month
    """,
    msg("Upkeep"): """
        doctor.doctor backups.backup backups.restore storage.pack storage.prune
        accounts.user accounts.token keys.key_group roles.database
    """,
}
"""Under each heading of the help, its functions and groups as `module.name`."""


class _Commands(UserDict[str, Any]):
    """Commands by name. Each is held as its place in the list until it is first used."""

    def __getitem__(self, name: str) -> Any:
        if isinstance(place := self.data[name], tuple):
            self.data[name] = _load(name, *place)
        return self.data[name]


def _load(name: str, panel: Message, module: str, attribute: str) -> Command:
    declared = getattr(import_module(f"carbonmeter.cli.{module}"), attribute)
    holder = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    if isinstance(declared, typer.Typer):
        for registered in declared.registered_commands:
            registered.cls = TranslatedCommand
        holder.add_typer(declared, rich_help_panel=panel.for_command())
    else:
        holder.command(name, cls=TranslatedCommand, rich_help_panel=panel.for_command())(declared)
    return typer.main.get_group(holder).commands[name]


class AllCommands(TranslatedGroup):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.commands = commands = _Commands()
        for panel, places in _PANELS.items():
            for module, attribute in (place.split(".") for place in places.split()):
                commands[attribute.removesuffix("_group").rstrip("_")] = panel, module, attribute
