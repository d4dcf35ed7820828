"""Point an environment at the checkout, so that edits take effect without a rebuild."""

from __future__ import annotations

import os
from pathlib import Path

from project import PACKAGE, ROOT, SHARED_FOLDERS, executables

HOOK = f"_{PACKAGE}_startup"


def write(path: Path, text: str, mode: int = 0o644) -> None:
    """Replace a file in one step, and only if it differs: other processes may be using it."""
    if path.is_file() and path.read_text() == text:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.new")
    draft.write_text(text)
    draft.chmod(mode)
    draft.replace(path)


def link_checkout(prefix: Path, site_packages: Path) -> None:
    """Install the Python package, the executables and share/ as references to the checkout."""
    # The checkout itself stays off sys.path, where launch/ would pass for ROS's `launch`.
    write(site_packages / PACKAGE / "__init__.py", f"__path__.insert(0, {str(ROOT / PACKAGE)!r})\n")

    template = (ROOT / "scripts" / "executable.in").read_text()
    for name, target in executables().items():
        module, function = target.split(":")
        script = template.replace("@MODULE@", module).replace("@FUNCTION@", function)
        script = script.replace("@PYTHON@", str(prefix / "bin" / "python"))
        write(prefix / "bin" / name, script, 0o755)
        write(prefix / "lib" / PACKAGE / name, script, 0o755)

    share = prefix / "share" / PACKAGE
    # File by file, because `ros2 launch` does not look inside a linked folder.
    files = [Path("package.xml")]
    for folder in SHARED_FOLDERS:
        files += [file.relative_to(ROOT) for file in (ROOT / folder).glob("*.*")]
        for link in (share / folder).glob("*"):
            if not link.exists():
                link.unlink()
    for file in files:
        if not (share / file).is_symlink():
            (share / file).parent.mkdir(parents=True, exist_ok=True)
            (share / file).unlink(missing_ok=True)
            (share / file).symlink_to(ROOT / file)


def install_startup_hook(prefix: Path, site_packages: Path, *, sourced: bool) -> None:
    """Record where ROS is: in this environment's wheels, or wherever it is sourced from now."""
    paths = {"AMENT_PREFIX_PATH": [str(prefix)], "LD_LIBRARY_PATH": [str(prefix / "lib")]}
    if sourced:
        # Ours come first, in case a sourced workspace holds another copy of this package.
        paths["PYTHONPATH"] = [str(site_packages)]
        for name, first in paths.items():
            found = filter(None, os.environ.get(name, "").split(os.pathsep))
            paths[name] = list(dict.fromkeys([*first, *found]))
        defaults = {name: os.environ[name] for name in ("ROS_DISTRO",) if name in os.environ}
    else:
        paths["LD_LIBRARY_PATH"] += sorted(map(str, site_packages.glob("ros_*.libs")))
        # The wheels' own hook, which runs after ours, has nothing left to do.
        defaults = {"_ROS_WHEELS_BOOTSTRAP_COMPLETE": "1"}
    write(site_packages / f"{HOOK}.py", (ROOT / "scripts" / "startup_hook.py").read_text())
    write(site_packages / f"{HOOK}.pth", f"import {HOOK}; {HOOK}.enter({paths!a}, {defaults!a})\n")
