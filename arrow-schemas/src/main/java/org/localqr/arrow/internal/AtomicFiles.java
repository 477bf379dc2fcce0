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
import java.util.UUID;
import org.localqr.LqrException;

/** Writes files whole or not at all. */
public final class AtomicFiles {
  /** Writes the contents of a file. */
  public interface Contents {
    void writeTo(FileChannel channel) throws IOException;
  }

  private AtomicFiles() {}

  public static void write(Path path, Contents contents) {
    try {
      if (Files.exists(path) && !Files.isRegularFile(path)) {
        throw new IOException("it is not a regular file");
      }
      replace(Files.exists(path) ? path.toRealPath() : path.toAbsolutePath(), contents);
    } catch (IOException e) {
      throw new LqrException("cannot write " + path + ": " + reason(e));
    }
  }

  private static void replace(Path target, Contents contents) throws IOException {
    Path draft = target.resolveSibling(".localqr-" + UUID.randomUUID() + ".tmp");
    try {
      try (FileChannel channel =
          FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        if (Files.exists(target)
            && target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
          Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
        }
        contents.writeTo(channel);
        channel.force(true);
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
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
