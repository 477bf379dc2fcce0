package org.localqr.py4j.internal;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.localqr.arrow.internal.ClassArchive;
import org.localqr.arrow.internal.Frame;
import org.localqr.arrow.internal.Rehearsal;
import org.localqr.arrow.internal.Schemas;
import org.localqr.internal.wire.Values;

/** A {@link Rehearsal} with one call through a server of its own, as Python would make it. */
public final class GatewayRehearsal {
  private GatewayRehearsal() {}

  public static void main(String[] none) throws IOException, InterruptedException {
    Exchange exchange = new Exchange(new String[] {"."});
    String token = UUID.randomUUID().toString();
    Server server = new Server(exchange, token);
    try {
      server.start();
      call(server, token, Path.of(exchange.folderName(), "1.request"));
    } finally {
      server.shutdown();
      exchange.removeFolders();
    }
    Rehearsal.fitAndAsk();
    ClassArchive.dump();
  }

  private static void call(Server server, String token, Path request) throws IOException {
    try (FileChannel channel =
        FileChannel.open(request, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      new Frame(new Values().put(Schemas.FORMAT_KEY, "1").put("at", 0)).write(channel);
    }
    try (Socket socket = new Socket(server.getAddress(), server.getListeningPort())) {
      socket
          .getOutputStream()
          .write(
              ("A\n" + token + "\nc\nt\nstart\ni1\nsinfo\ni0\ne\n")
                  .getBytes(StandardCharsets.UTF_8));
      BufferedReader answers =
          new BufferedReader(
              new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8));
      answers.readLine();
      answers.readLine();
    }
  }
}
