package org.localqr.py4j.internal;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import org.localqr.arrow.internal.ClassArchive;

/**
 * The JVM that a Python process starts. It reads a token from standard input, listens on a free
 * loopback port, and exits when that input closes or the parent dies. Its arguments are the places
 * where it may make a folder for messages.
 */
public final class Gateway {
  private Gateway() {}

  public static void main(String[] places) throws IOException {
    BufferedReader parent =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    String token = parent.readLine();
    if (token == null || token.isEmpty()) {
      return;
    }
    Exchange exchange = new Exchange(places);
    Runtime.getRuntime().addShutdownHook(new Thread(exchange::removeFolders));
    Server server = new Server(exchange, token);
    server.start();
    System.out.println();
    System.out.println(
        "localqr-ready "
            + server.getAddress().getHostAddress()
            + " "
            + server.getListeningPort()
            + " "
            + exchange.folderName());
    System.out.flush();
    ClassArchive.request("org.localqr.py4j.internal.GatewayRehearsal");
    // A forked child of the parent can hold the input open, so the parent itself is watched too.
    ProcessHandle.current().parent().ifPresent(Gateway::exitWith);
    parent.transferTo(Writer.nullWriter());
    // A JVM that exits waits a third of a second for any thread that still listens.
    server.shutdown();
    System.exit(0);
  }

  private static void exitWith(ProcessHandle process) {
    var unused = process.onExit().thenRun(() -> System.exit(0));
  }
}
