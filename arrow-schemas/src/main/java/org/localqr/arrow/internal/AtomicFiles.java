package org.localqr.arrow.internal;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;

/**
 * Writes files whole or not at all, by renaming a draft. Links, permissions and owners end up as
 * they would if the file were written in place.
 */
public final class AtomicFiles {
  /** Writes the contents of a file. */
  public interface Contents {
    void writeTo(FileChannel channel) throws IOException;
  }

  /** As in Linux. */
  private static final int MOST_LINKS = 40;

  private AtomicFiles() {}

  public static void write(Path path, Contents contents) {
    write(path, Umask.NONE, contents);
  }

  public static void write(Path path, Umask umask, Contents contents) {
    try {
      if (Files.exists(path) && !Files.isRegularFile(path)) {
        throw new IOException("it is not a regular file");
      }
      // A rename would ask only whether the folder can be written.
      if (Files.exists(path) && !Files.isWritable(path)) {
        throw new IOException("permission denied, as the file is read-only");
      }
      replace(followed(path.toAbsolutePath()), umask, contents);
    } catch (IOException e) {
      throw new LqrException("cannot write " + path + ": " + reason(e));
    }
  }

  /** The end of a chain of symbolic links, which need not exist yet. */
  private static Path followed(Path path) throws IOException {
    Path end = path;
    for (int links = 0; Files.isSymbolicLink(end); links++) {
      if (links == MOST_LINKS) {
        throw new IOException("too many levels of symbolic links");
      }
      end = end.resolveSibling(Files.readSymbolicLink(end));
    }
    return end;
  }

  private static void replace(Path target, Umask umask, Contents contents) throws IOException {
    boolean isPosix = target.getFileSystem().supportedFileAttributeViews().contains("posix");
    PosixFileAttributes old =
        isPosix && Files.exists(target)
            ? Files.readAttributes(target, PosixFileAttributes.class)
            : null;
    Set<PosixFilePermission> permissions = old == null ? umask.permissions() : old.permissions();
    // The draft is never more open than the file will be, as a reader could keep it open.
    FileAttribute<?>[] atFirst =
        isPosix
            ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(permissions)}
            : new FileAttribute<?>[0];
    Path draft = target.resolveSibling(".localqr-" + UUID.randomUUID() + ".tmp");
    try {
      try (FileChannel channel =
          FileChannel.open(
              draft, Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), atFirst)) {
        if (old != null || (isPosix && umask.replacesOwn())) {
          setAccess(draft, permissions, old);
        }
        contents.writeTo(channel);
        channel.force(true);
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static void setAccess(
      Path draft, Set<PosixFilePermission> permissions, @Nullable PosixFileAttributes old)
      throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(draft, PosixFileAttributeView.class);
    try {
      view.setPermissions(permissions);
      if (old != null) {
        view.setGroup(old.group());
        view.setOwner(old.owner());
      }
    } catch (FileSystemException e) {
      // Only root may give a file away, and some file systems have no permissions to set.
    }
  }

  /** Why a file could not be used, in plain words. */
  public static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    return String.valueOf(
        e instanceof FileSystemException failure ? failure.getReason() : e.getMessage());
  }

  public static Path path(String text) {
    try {
      return Path.of(text);
    } catch (InvalidPathException e) {
      throw new LqrException("path \"" + text + "\" cannot be used: " + e.getReason());
    }
  }
}
