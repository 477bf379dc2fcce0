package org.localqr.py4j.internal;

import java.io.BufferedWriter;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import javax.net.ServerSocketFactory;
import py4j.CallbackClient;
import py4j.GatewayConnection;
import py4j.GatewayServer;
import py4j.Py4JServerConnection;

/** A Py4J server on a free loopback port, which serves the exchange to holders of the token. */
final class Server extends GatewayServer {
  private final Exchange exchange;
  private final String token;

  Server(Exchange exchange, String token) {
    super(
        new py4j.Gateway(exchange, new CallbackClient(0)),
        0,
        InetAddress.getLoopbackAddress(),
        0,
        0,
        null,
        ServerSocketFactory.getDefault());
    this.exchange = exchange;
    this.token = token;
  }

  @Override
  protected Py4JServerConnection createConnection(py4j.Gateway gateway, Socket socket)
      throws IOException {
    socket.setTcpNoDelay(true);
    GatewayConnection connection = new Connection(gateway, socket);
    connection.startConnection();
    return connection;
  }

  /** Knows two commands: the token, and a call to the exchange. */
  private final class Connection extends GatewayConnection {
    Connection(py4j.Gateway gateway, Socket socket) throws IOException {
      super(gateway, socket, token, null, List.of(Server.this));
      ExchangeCommand command = new ExchangeCommand(exchange);
      command.init(gateway, this);
      commands.put(command.getCommandName(), command);
    }

    @Override
    protected void initCommands(
        py4j.Gateway gateway, List<Class<? extends py4j.commands.Command>> ignored) {
      // The standard commands would give a client the whole JVM.
    }

    @Override
    protected void quietSendFatalError(BufferedWriter writer, Throwable ignored) {
      shutdown();
    }
  }
}
