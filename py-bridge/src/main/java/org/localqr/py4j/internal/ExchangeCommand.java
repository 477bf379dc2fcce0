package org.localqr.py4j.internal;

import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import py4j.Protocol;
import py4j.ReturnObject;
import py4j.commands.AbstractCommand;
import py4j.commands.CallCommand;

/** Py4J's call command, without reflection: it reaches the exchange's methods and nothing else. */
final class ExchangeCommand extends AbstractCommand {
  private final Exchange exchange;

  ExchangeCommand(Exchange exchange) {
    this.exchange = exchange;
    commandName = CallCommand.CALL_COMMAND_NAME;
  }

  @Override
  public void execute(String name, BufferedReader reader, BufferedWriter writer)
      throws IOException {
    String target = reader.readLine();
    String method = reader.readLine();
    List<Object> arguments = getArguments(reader);
    String reply = Protocol.ENTRY_POINT_OBJECT_ID.equals(target) ? call(method, arguments) : null;
    writer.write(
        reply == null
            ? Protocol.getOutputErrorCommand("refused: the gateway serves localqr alone")
            : Protocol.getOutputCommand(ReturnObject.getPrimitiveReturnObject(reply)));
    writer.flush();
  }

  private @Nullable String call(String method, List<Object> arguments) {
    if (arguments.isEmpty() || !(arguments.get(0) instanceof Integer id)) {
      return null;
    }
    if ("start".equals(method)
        && arguments.size() == 3
        && arguments.get(1) instanceof String operation
        && arguments.get(2) instanceof Integer place) {
      return exchange.start(id, operation, place);
    }
    return "poll".equals(method)
        ? exchange.poll(id)
        : "cancel".equals(method) ? exchange.cancel(id) : null;
  }
}
