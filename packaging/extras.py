"""What a build needs beside its code: the icon as an image, and the licences of all that it bundles."""

import ast
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path

_TOOLS = {"pip", "pillow", "altgraph", "macholib", "pefile", "vcms"}
_PREFACE = """VCMS is under the MIT licence. This build also holds the software below, each under its own licence.

Qt, PySide6 and DEAP are used under the GNU LGPL, version 3. The first two are unchanged shared libraries in the
folder _internal, which you may replace with your own builds. Their sources are at
https://download.qt.io/official_releases/ and those of DEAP at https://github.com/DEAP/deap.
packaging/build.py in the sources of VCMS makes this build anew.
"""


def icon(target: str) -> None:
    from PySide6.QtGui import QGuiApplication, QIcon

    from vcms_desktop.widgets.icons import APP_ICON

    QGuiApplication([])
    QIcon(APP_ICON).pixmap(512, 512).save(target)


def notices(contents: str, target: str) -> None:
    """`contents` is PyInstaller's list of the files that it has collected."""
    python = Path(sysconfig.get_path("stdlib")) / "LICENSE.txt", Path(sys.base_prefix) / "LICENSE.txt"
    texts = {f"Python {sys.version.split()[0]}": next(file for file in python if file.exists()).read_text("utf-8")}
    for own in sorted(distributions(), key=lambda own: own.name.lower()):
        if own.name.lower() not in _TOOLS:
            texts[f"{own.name} {own.version}"] = "\n\n".join(_licences(own))
    texts |= dict(_system_licences([source for _, source, _ in ast.literal_eval(Path(contents).read_text("utf-8"))[0]]))
    sections = (f"{'=' * 100}\n{name}\n{'=' * 100}\n\n{text}\n" for name, text in texts.items())
    Path(target).write_text("\n".join([_PREFACE, *sections]), "utf-8")


def _licences(own: Distribution) -> Iterator[str]:
    yield f"Licence: {own.metadata.get('License-Expression') or own.metadata.get('License') or 'see below'}"
    yield from (line for line in own.metadata.get_all("Classifier", []) if line.startswith("License"))
    for file in own.files or ():
        if re.search(r"(?i)licen[cs]e|copying|notice", str(file)) and file.suffix not in (".py", ".pyc", ".pyi"):
            yield Path(file.locate()).read_text("utf-8", "replace")


def _system_licences(sources: list[str]) -> Iterator[tuple[str, str]]:
    """Of the libraries that came from Debian's packages, and the full texts that those refer to."""
    if not shutil.which("dpkg"):
        return
    names = [f"*/{Path(source).name}" for source in sources if re.match(r"(/usr)?/lib", source)]
    owners = subprocess.run(["dpkg", "-S", *names], capture_output=True, text=True).stdout
    for package in sorted(set(re.findall(r"(?m)^([a-z0-9.+-]+)[:,]", owners))):
        file = Path("/usr/share/doc", package, "copyright")
        if file.exists():
            yield package, file.read_text("utf-8", "replace")
    for file in sorted(Path("/usr/share/common-licenses").glob("*-*")):
        yield file.name, file.read_text("utf-8")


if __name__ == "__main__":
    {"icon": icon, "notices": notices}[sys.argv[1]](*sys.argv[2:])
