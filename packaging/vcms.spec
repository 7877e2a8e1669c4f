# PyInstaller's recipe for one folder with both programs. build.py runs it.
import os
import sys

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, collect_submodules, copy_metadata

ICON = os.environ["VCMS_ICON"]
OWN = ("vcms_api", "vcms_desktop", "vcms_plugins")
UNWANTED = {"tkinter", "turtle", "turtledemo", "idlelib", "test", "lib2to3", "ensurepip", "antigravity", "this", "distutils", "msilib", "winsound"}


def is_wanted(module):
    return not {"tests", "testing", "examples"} & set(module.split("."))


# Plugins and much of Pyomo are imported by name, and a user's plugin may need any of the standard library.
# chardet's compiled modules hide their imports, and its language models are data files.
hidden = [module for package in (*OWN, "pyomo", "deap", "chardet") for module in collect_submodules(package, is_wanted)]
hidden += [module for module in sys.stdlib_module_names - UNWANTED if not module.startswith("_")]
data = [file for package in (*OWN, "chardet") for file in collect_data_files(package)] + copy_metadata("vcms", recursive=True)
data.append((os.path.join(os.environ["VCMS_CACHE_DIR"], "kernels"), "vcms_plugins/numerics/kernels/shipped"))
# PDFium, which shows a drawing of the floor, is loaded by its path, and reads its version from a data file.
data += collect_data_files("pypdfium2") + collect_data_files("pypdfium2_raw")
binaries = collect_dynamic_libs("pypdfium2_raw") + (collect_dynamic_libs("ortools") if sys.platform != "linux" else [])
analysis = Analysis(
    ["vcms_window.py", "vcms_command.py"],
    hiddenimports=hidden,
    datas=data,
    binaries=binaries,
    excludes=[*UNWANTED, "pytest", "PIL", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtNetwork"],
    # A compiled kernel is found by a hash of its sources, so those stay real files.
    module_collection_mode={"vcms_plugins": "py"},
)
archive = PYZ(analysis.pure)


def program(name, without, console):
    scripts = [entry for entry in analysis.scripts if entry[0] not in without]
    return EXE(archive, scripts, exclude_binaries=True, name=name, console=console, icon=ICON)


folder = COLLECT(
    program("vcms-desktop", ["vcms_command"], console=False),
    program("vcms", ["vcms_window", "pyi_rth_pyside6"], console=True),  # loading PySide would break Pyomo's import
    analysis.binaries,
    analysis.datas,
    name="vcms",
)
if sys.platform == "darwin":
    documents = [{"CFBundleTypeName": "VCMS project", "CFBundleTypeExtensions": ["vcms"], "CFBundleTypeRole": "Editor"}]
    plist = {"CFBundleExecutable": "vcms-desktop", "CFBundleDocumentTypes": documents, "LSBackgroundOnly": False}
    BUNDLE(folder, name="VCMS.app", icon=ICON, bundle_identifier="vcms.desktop", info_plist=plist)
