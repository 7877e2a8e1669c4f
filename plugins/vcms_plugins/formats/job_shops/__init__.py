"""The text formats in which researchers exchange job shops and flexible job shops."""

from pathlib import Path

from vcms_api import Format, Reading, Shop, Sources, hookimpl
from vcms_plugins.formats.job_shops.options import JobShopOptions
from vcms_plugins.formats.job_shops.reading import ENDINGS, read_shop

NAME = "job-shop"


def _read(sources: Sources) -> Reading:
    return sources.each(lambda path: read_shop(path, sources.options))


def _write(shop: Shop, path: Path) -> None:
    from vcms_plugins.formats.job_shops.writing import write_shop

    write_shop(shop, path)


@hookimpl
def vcms_formats() -> list[Format]:
    """Offers this package's format to VCMS."""
    help_ = "A job shop or a flexible job shop, for the schedule model. It holds only the jobs' machines and times."
    return [
        Format(name=NAME, help=help_, options=JobShopOptions, endings=tuple(ENDINGS), read=_read, write_shop=_write)
    ]
