package org.localqr.py4j.internal;

import java.io.File;
import java.io.IOException;
import java.lang.ref.Reference;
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
import org.apache.arrow.memory.ArrowBuf;
import org.localqr.arrow.internal.Arena;
import org.localqr.arrow.internal.AtomicFiles;
import org.localqr.arrow.internal.Call;
import org.localqr.arrow.internal.Frame;
import org.localqr.arrow.internal.Service;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Values;

/**
 * Passes messages through memory that both processes map. Call N reads "N.request" in the folder of
 * its place, or at the place -M the {@link Mailbox} "M.mailbox". A response that has no room in a
 * mailbox goes to "N.response". Python removes all these files. Each method answers "running
 * SHARE", "done", "mailed BYTES" or "failed KIND MESSAGE".
 */
final class Exchange {
  private static final int WAIT_MILLISECONDS = 25;
  private static final String STATUS = "status";

  private final String folderName = "localqr-" + UUID.randomUUID();
  private final List<Path> folders = new ArrayList<>();
  private final Map<Integer, Running> calls = new ConcurrentHashMap<>();
  private final Map<Integer, Mailbox> mailboxes = new ConcurrentHashMap<>();

  private record Running(Call call, int place) {}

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
    calls.put(id, new Running(Call.start(monitor -> answer(operation, id, place, monitor)), place));
    return poll(id);
  }

  private Values answer(String operation, int id, int place, Monitor monitor) {
    Mailbox mailbox = null;
    try (Arena arena = new Arena()) {
      mailbox = place < 0 ? mailbox(place) : null;
      ArrowBuf request =
          mailbox != null
              ? mailbox.request()
              : MappedFiles.map(folders.get(place).resolve(id + ".request"), arena);
      Frame response = new Frame(Service.handle(operation, Frame.read(request, arena), monitor));
      if (mailbox != null && mailbox.offer(response)) {
        return new Values().put(STATUS, "mailed " + response.bytes());
      }
      respond(response, id, Math.max(place, 0));
      return new Values().put(STATUS, "done");
    } catch (IOException e) {
      return new Values().put("error.kind", "space").put("error.message", AtomicFiles.reason(e));
    } finally {
      // The request views its mapping, which a collection would undo.
      Reference.reachabilityFence(mailbox);
    }
  }

  private Mailbox mailbox(int place) throws IOException {
    Mailbox mailbox = mailboxes.get(place);
    if (mailbox == null) {
      mailbox = new Mailbox(folders.get(0).resolve(-place + ".mailbox"));
      mailboxes.put(place, mailbox);
    }
    return mailbox;
  }

  /** Shared memory is often small, so a response that does not fit goes to the next place. */
  private void respond(Frame response, int id, int place) throws IOException {
    Path path = folders.get(place).resolve(id + ".response");
    try (FileChannel channel =
        FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      response.write(channel);
    } catch (IOException e) {
      Files.deleteIfExists(path);
      if (place + 1 == folders.size()) {
        throw e;
      }
      respond(response, id, place + 1);
    }
  }

  String poll(int id) {
    Running running = calls.get(id);
    if (running == null) {
      return "failed internal there is no such call";
    }
    if (!running.call().await(WAIT_MILLISECONDS)) {
      return "running " + running.call().progress();
    }
    calls.remove(id);
    Values outcome = running.call().outcome();
    return outcome.has("error.kind")
        ? "failed " + outcome.text("error.kind") + " " + outcome.text("error.message")
        : outcome.text(STATUS);
  }

  /** Python does not use the mailbox of a cancelled call again. */
  String cancel(int id) {
    Running running = calls.remove(id);
    if (running != null) {
      running.call().cancel();
      mailboxes.remove(running.place());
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
