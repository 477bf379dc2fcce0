"""Names the class-data archive with which Java starts faster. See ClassArchive.java."""

import os
import stat
import zlib
from pathlib import Path

from localqr._errors import pass_on_foreign
from localqr._java import spell_for_java


def is_ours(found: os.stat_result) -> bool:
    return not hasattr(os, "geteuid") or found.st_uid == os.geteuid()


def paths(jar: Path, executable: str) -> dict[str, str]:
    """The "stem" of the archive's path, and the "archive" if there is one.

    Neither if there is no folder that only this user can write.
    """
    try:
        folder = _private_folder()
        if folder is None:
            return {}
        files = [jar, Path(executable).resolve()]
        facts = [(str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in files]
        # A very large heap needs an archive of another kind.
        key = ascii([facts, os.environ.get("LOCALQR_HEAP")])
        stem = folder / f"localqr-{zlib.crc32(key.encode()):x}"
        for path in folder.glob(f"{stem.name}-*.jsa"):
            if path.name == f"{stem.name}-{path.stat().st_size}.jsa":
                return {"stem": str(stem), "archive": str(path)}
        return {"stem": str(stem)}
    except OSError as error:
        pass_on_foreign(error)
        return {}


def _private_folder() -> Path | None:
    caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    name = os.environ.get("LOCALQR_CACHE", os.path.join(caches, "localqr"))
    # Java would read a name with the separator of paths as two.
    if not os.path.isabs(name) or os.pathsep in name:
        return None
    os.makedirs(name, 0o700, exist_ok=True)
    found = os.stat(name)
    is_shared = os.name == "posix" and found.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    spelled = spell_for_java(name)
    return Path(spelled) if spelled and is_ours(found) and not is_shared else None
