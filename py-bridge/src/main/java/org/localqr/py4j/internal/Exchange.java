package org.localqr.py4j.internal;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.localqr.arrow.internal.Arena;
import org.localqr.arrow.internal.AtomicFiles;
import org.localqr.arrow.internal.Call;
import org.localqr.arrow.internal.MessageReader;
import org.localqr.arrow.internal.MessageWriter;
import org.localqr.arrow.internal.Service;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Values;

/**
 * Passes messages through files that both processes map. Call N reads "N.request" and writes
 * "N.response"; Python removes both. Each method answers "running SHARE", "done" or "failed KIND
 * MESSAGE".
 */
final class Exchange {
  private static final int WAIT_MILLISECONDS = 25;

  private final String folderName = "localqr-" + UUID.randomUUID();
  private final List<Path> folders = new ArrayList<>();
  private final Map<Integer, Call> calls = new ConcurrentHashMap<>();

  Exchange(String[] places) throws IOException {
    for (String place : places) {
      Path folder = Path.of(place, folderName);
      boolean posix = folder.getFileSystem().supportedFileAttributeViews().contains("posix");
      FileAttribute<?>[] ownerOnly = {
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"))
      };
      folders.add(posix ? Files.createDirectory(folder, ownerOnly) : Files.createDirectory(folder));
    }
  }

  String folderName() {
    return folderName;
  }

  String start(int id, String operation, int place) {
    calls.put(id, Call.start(monitor -> answer(operation, id, place, monitor)));
    return poll(id);
  }

  private Values answer(String operation, int id, int place, Monitor monitor) {
    try (Arena arena = new Arena()) {
      Values request =
          MessageReader.read(
              MappedFiles.map(folders.get(place).resolve(id + ".request"), arena), arena);
      respond(Service.handle(operation, request, monitor), id, place);
      return new Values();
    } catch (IOException e) {
      return new Values().put("error.kind", "space").put("error.message", AtomicFiles.reason(e));
    }
  }

  /** Shared memory is often small, so a response that does not fit goes to the next place. */
  private void respond(Values response, int id, int place) throws IOException {
    Path path = folders.get(place).resolve(id + ".response");
    try (FileChannel channel =
        FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      MessageWriter.write(response, channel);
    } catch (IOException e) {
      Files.deleteIfExists(path);
      if (place + 1 == folders.size()) {
        throw e;
      }
      respond(response, id, place + 1);
    }
  }

  String poll(int id) {
    Call call = calls.get(id);
    if (call == null) {
      return "failed internal there is no such call";
    }
    if (!call.await(WAIT_MILLISECONDS)) {
      return "running " + call.progress();
    }
    calls.remove(id);
    Values outcome = call.outcome();
    return outcome.has("error.kind")
        ? "failed " + outcome.text("error.kind") + " " + outcome.text("error.message")
        : "done";
  }

  String cancel(int id) {
    Call call = calls.remove(id);
    if (call != null) {
      call.cancel();
    }
    return "done";
  }

  void removeFolders() {
    calls.keySet().forEach(this::cancel);
    for (Path folder : folders) {
      File[] files = folder.toFile().listFiles();
      Stream.of(files == null ? new File[0] : files).forEach(File::delete);
      folder.toFile().delete();
    }
  }
}
