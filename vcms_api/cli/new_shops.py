"""The commands that make a shop without reading one: template and generate."""

from collections.abc import Sequence
from pathlib import Path

from vcms_api.cli.destination import holds_shop
from vcms_api.cli.import_report import print_as_json, print_as_text
from vcms_api.cli.inputs import parse
from vcms_api.data.errors import Fault, InputError
from vcms_api.files import generating, loading, saving
from vcms_api.system.locking import locked
from vcms_api.system.quiet import prints_to_stderr


def template(model: str | None, out: str, *, replace: bool) -> None:
    """Writes a workbook to fill in."""
    with locked(Path(out)):
        _refuse_to_overwrite(out, replace)
        saving.save_template(out, model=model)
    print(f"Saved to {out}. Its first sheet explains the others. Fill it in, and then: vcms solve {out}")


def generate(model: str, size: str, seed: int, pairs: Sequence[str], out: str, *, replace: bool, as_json: bool) -> None:
    """Makes up a shop, saves it and prints its totals."""
    with prints_to_stderr(), locked(Path(out)):
        saving.check_shop_path(out)
        _refuse_to_overwrite(out, replace)
        shop = generating.generate(model, size, seed=seed, options=parse(pairs))
        saving.save(shop, out)
    made = loading.Preview(shop, shop.notes)
    if as_json:
        print_as_json(made)
    else:
        print_as_text(made, f"A made-up shop for the {model} model", in_detail=False)
        print(f"\nSaved to {out}. Next: vcms solve {out}")


def _refuse_to_overwrite(out: str, replace: bool) -> None:
    if not replace and holds_shop(Path(out).expanduser()):
        raise InputError(Fault("exists. Choose another name, or overwrite it with --replace.", out))
