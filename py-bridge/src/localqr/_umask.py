"""Tells Java, which is another process, which permissions Python would give a new file."""

import contextlib
import os
import threading

from localqr._messages import Message

_lock = threading.Lock()


def entries(path: str) -> Message:
    with contextlib.suppress(OSError, AttributeError, ValueError):
        # A folder's default access list holds instead of any mask, for Java too.
        os.getxattr(os.path.dirname(os.path.realpath(path)), "system.posix_acl_default")
        return {}
    # The mask can be read only by setting it, so other threads see a strict one for a moment.
    with _lock:
        mask = os.umask(0o077)
        os.umask(mask)
    return {"umask": f"{mask:o}"}
