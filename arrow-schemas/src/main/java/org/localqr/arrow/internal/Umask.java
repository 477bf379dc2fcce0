package org.localqr.arrow.internal;

import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.EnumSet;
import java.util.Set;
import org.localqr.internal.wire.Values;

/**
 * The permissions that a host withholds from a new file, where this process does not know them.
 *
 * @param replacesOwn whether the mask holds instead of this process's, and not as well as it
 */
public record Umask(int bits, boolean replacesOwn) {
  /** Leaves it all to the mask of this process. */
  public static final Umask NONE = new Umask(0, false);

  /** The entry of a host in another process, such as Python. */
  private static final String REPLACING = "umask";

  /** The entry of a host that imitates a mask within this process, as GraalPy does. */
  public static final String ADDED = "added_umask";

  /** From either entry of a request, as octal digits. */
  public static Umask of(Values request) {
    String entry = request.has(REPLACING) ? REPLACING : ADDED;
    return request.has(entry)
        ? new Umask(Integer.parseInt(request.text(entry), 8), entry.equals(REPLACING))
        : NONE;
  }

  /** Reading and writing for all, less the bits of the mask. */
  Set<PosixFilePermission> permissions() {
    Set<PosixFilePermission> left = EnumSet.copyOf(PosixFilePermissions.fromString("rw-rw-rw-"));
    // The constants run from the highest of the nine bits to the lowest.
    PosixFilePermission[] all = PosixFilePermission.values();
    for (int i = 0; i < all.length; i++) {
      if ((bits & (1 << (all.length - 1 - i))) != 0) {
        left.remove(all[i]);
      }
    }
    return left;
  }
}
