"""Declares the commands for plugins."""

from typing import Annotated

import typer

from vcms_api.cli.app import Json, app

plugins = typer.Typer(rich_markup_mode=None)
app.add_typer(plugins, name="plugins")
Name = Annotated[str, typer.Argument(metavar="NAME")]


@plugins.callback(invoke_without_command=True)
def list_(context: typer.Context, json: Json = False) -> None:
    """List the models, solvers, methods, analyses, formats and examples."""
    if context.invoked_subcommand is None:
        from vcms_api.cli import listings

        listings.list_plugins(as_json=json)


@plugins.command()
def new(name: Name, model: Annotated[bool, typer.Option("--model", help="A model, not a solver.")] = False) -> None:
    """Write the folder NAME: a plugin with its tests."""
    from vcms_api.scaffolding import scaffold

    folder = scaffold(name, "model" if model else "solver")
    print(f"Wrote {folder}. Its README.md says how to install and test it.")


@plugins.command()
def off(name: Name) -> None:
    """Turn a plugin off, so that it is not even imported."""
    _switch(name, is_on=False)


@plugins.command()
def on(name: Name) -> None:
    """Turn a plugin on again."""
    _switch(name, is_on=True)


def _switch(name: str, *, is_on: bool) -> None:
    from vcms_api.data.errors import InputError, suggest
    from vcms_api.plugin import sources

    known = {entry.name for entry in sources.find({})} | sources.turned_off()
    if name not in known:
        raise InputError(f'There is no plugin "{name}". {suggest(name, sorted(known))}')
    sources.switch(name, is_on=is_on)
    print(f"{name} is {'on' if is_on else 'off'}.")
