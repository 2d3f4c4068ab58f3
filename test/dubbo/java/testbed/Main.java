package testbed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;

/** Takes one JSON request a line on standard input, and answers each on standard output when it is done. */
public final class Main {
    record Request(int id, String command, JsonElement argument) {}

    record Reply(int id, Object result, String error) {}

    private static final Gson GSON = new Gson();

    public static void main(String[] args) throws Exception {
        var replies = new PrintStream(System.out, true, UTF_8);
        System.setOut(System.err);
        var requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String line; (line = requests.readLine()) != null; ) {
            var request = GSON.fromJson(line, Request.class);
            new Thread(() -> replies.println(GSON.toJson(answer(request)))).start();
        }
        Runtime.getRuntime().halt(0);
    }

    private static Reply answer(Request request) {
        try {
            return new Reply(request.id(), carryOut(request.command(), request.argument()), null);
        } catch (Throwable failure) {
            var trace = new StringWriter();
            failure.printStackTrace(new PrintWriter(trace));
            return new Reply(request.id(), null, trace.toString());
        }
    }

    private static Object carryOut(String command, JsonElement argument) throws Exception {
        return switch (command) {
            case "start" -> Applications.start(GSON.fromJson(argument, Applications.Settings.class));
            case "call" -> Applications.call(GSON.fromJson(argument, Applications.Call.class));
            case "setOnline" -> Applications.setOnline(GSON.fromJson(argument, Applications.Switch.class));
            case "stop" -> Applications.stop(argument.getAsInt());
            case "read" -> Reader.read(GSON.fromJson(argument, Reader.Query.class));
            case "storeDefinitions" -> Writers.storeDefinitions(GSON.fromJson(argument, Writers.Definitions.class));
            case "addNames" -> Writers.addNames(GSON.fromJson(argument, Writers.Names.class));
            default -> throw new IllegalArgumentException("there is no command " + command);
        };
    }
}
