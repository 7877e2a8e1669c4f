"""Builds dist/vcms: the desktop app and the command line, for a machine without Python."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
WORK, OUT = ROOT / "build", ROOT / "dist"


def main() -> None:
    # An environment of its own keeps the tools of development out of the build.
    venv.create(WORK / "environment", with_pip=True)
    python = WORK / "environment" / ("Scripts" if os.name == "nt" else "bin") / "python"

    def run(*arguments: object) -> None:
        environment = os.environ | {"VCMS_ICON": str(WORK / "vcms.png"), "QT_QPA_PLATFORM": "offscreen"}
        environment["VCMS_CACHE_DIR"] = str(WORK / "compiled")
        subprocess.run([python, *map(str, arguments)], check=True, cwd=WORK, env=environment)

    run("-m", "pip", "install", "--quiet", f"{ROOT}[desktop]", "pyinstaller>=6.10", "pillow")
    run("-m", "pip", "install", "--quiet", "--force-reinstall", "--no-deps", ROOT)
    run(HERE / "extras.py", "icon", WORK / "vcms.png")
    shutil.rmtree(WORK / "compiled", ignore_errors=True)
    run(HERE / "kernels.py")
    folders = "--workpath", WORK, "--distpath", OUT
    run("-m", "PyInstaller", "--noconfirm", "--log-level=ERROR", *folders, HERE / "vcms.spec")
    run(HERE / "extras.py", "notices", WORK / "vcms/COLLECT-00.toc", OUT / "vcms/THIRD-PARTY-NOTICES.txt")
    shutil.copy(ROOT / "LICENSE", OUT / "vcms")
    if sys.platform == "linux":
        shutil.copytree(HERE / "linux", OUT / "vcms", dirs_exist_ok=True)
        shutil.copy(ROOT / "vcms_desktop/widgets/vcms.svg", OUT / "vcms")
    print(f"Built {OUT / 'vcms'}")


if __name__ == "__main__":
    main()
