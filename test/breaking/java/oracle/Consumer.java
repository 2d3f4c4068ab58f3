package oracle;

import java.util.List;
import java.util.concurrent.Callable;
import org.apache.dubbo.config.ReferenceConfig;
import org.apache.dubbo.config.RegistryConfig;
import org.apache.dubbo.config.bootstrap.DubboBootstrap;

/** Calls with the old side of each case, and prints one JSON line a call. Its arguments are the provider's. */
public final class Consumer {
    /** A case's class `Calls` lists these. Each half gives a dump. */
    public record Call(String direction, Callable<String> sent, Callable<String> arrived) {}

    record Route(String home, String protocol, String serialization, String port) {}

    record Result(Route route, String direction, String sent, String arrived, String failure) {}

    /** Dubbo keeps one connection for each host name, and `provider0.test`, `provider1.test` and so on are all the provider. */
    private static int connection;

    public static void main(String[] args) throws Exception {
        DubboBootstrap.getInstance().application("consumer").registry(new RegistryConfig("N/A")).start();
        String[] protocols = {"dubbo", "tri"};
        for (int p = 0; p < protocols.length; p++) {
            for (var serialization : List.of("hessian2", "fastjson2")) {
                for (int i = 3; i < args.length; i++) run(new Route(args[i], protocols[p], serialization, args[1 + p]));
            }
        }
        Runtime.getRuntime().halt(0);
    }

    private static void run(Route route) throws Exception {
        var reference = refer(route);
        for (int i = 0; i < callsOn(reference, route).size(); i++) {
            var call = callsOn(reference, route).get(i);
            var sent = call.sent().call();
            try {
                print(new Result(route, call.direction(), sent, call.arrived().call(), null));
            } catch (Exception failure) {
                Throwable cause = failure;
                while (cause.getCause() != null) cause = cause.getCause();
                print(new Result(route, call.direction(), sent, null, cause.toString()));
                // A failed call can take its connection along, which must not fail the next one.
                connection++;
                reference = refer(route);
            }
        }
    }

    private static ReferenceConfig<Object> refer(Route route) throws ClassNotFoundException {
        var reference = new ReferenceConfig<>();
        reference.setInterface(Class.forName(route.home() + ".Service"));
        reference.setUrl("%s://provider%d.test:%s?connect.timeout=60000&serialization=%4$s&prefer.serialization=%4$s"
                .formatted(route.protocol(), connection, route.port(), route.serialization()));
        reference.setProxy("jdk");
        reference.setRetries(0);
        reference.setTimeout(60000);
        return reference;
    }

    @SuppressWarnings("unchecked")
    private static List<Call> callsOn(ReferenceConfig<Object> reference, Route route) throws Exception {
        var list = Class.forName(route.home() + ".Calls").getMethod("on", reference.getInterfaceClass());
        return (List<Call>) list.invoke(null, reference.get());
    }

    private static void print(Result result) {
        System.out.println(Dump.GSON.toJson(result));
    }
}
