package testbed;

import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.dubbo.common.URL;
import org.apache.dubbo.common.utils.JsonUtils;
import org.apache.dubbo.metadata.ServiceNameMapping;
import org.apache.dubbo.metadata.definition.model.FullServiceDefinition;
import org.apache.dubbo.metadata.report.MetadataReport;
import org.apache.dubbo.metadata.report.identifier.MetadataIdentifier;

/** The writes that a starting provider makes, by the same classes, timed from when they are connected. */
final class Writers {
    record Definitions(String center, String file) {}

    record Stored(int definitions, double milliseconds) {}

    record Names(String center, String interfaceName, List<String> names, int restartAfterMs) {}

    record Added(int attempts, int restarts, double milliseconds) {}

    static Stored storeDefinitions(Definitions request) throws Exception {
        List<FullServiceDefinition> definitions = Files.readAllLines(Path.of(request.file())).stream()
                .filter(line -> !line.isBlank())
                .map(line -> JsonUtils.<FullServiceDefinition>toJavaObject(line, FullServiceDefinition.class))
                .toList();
        var ids = definitions.stream().map(Writers::identify).toList();
        try (var center = Center.open(request.center(), "writer")) {
            long start = System.nanoTime();
            for (int i = 0; i < ids.size(); i++) center.report().storeProviderMetadata(ids.get(i), definitions.get(i));
            var stored = new Stored(ids.size(), (System.nanoTime() - start) / 1e6);
            // Dubbo only logs a write that fails.
            for (var id : ids) awaitStored(center.report(), id);
            return stored;
        }
    }

    /** One application and one connection for each name, all let go at once. */
    static Added addNames(Names request) throws Exception {
        var centers = request.names().stream().map(name -> Center.open(request.center(), name)).toList();
        var attempts = new AtomicInteger();
        var restarts = new AtomicInteger();
        var start = new long[1];
        var gate = new CyclicBarrier(centers.size(), () -> start[0] = System.nanoTime());
        var url = URL.valueOf("tri://provider.test/" + request.interfaceName());
        var writers = new ArrayList<Callable<Void>>();
        for (var center : centers) {
            center.reports().replaceAll((id, report) -> counting(report, attempts));
            var mapping = ServiceNameMapping.getDefaultExtension(center.model());
            writers.add(() -> {
                gate.await();
                // As ServiceConfig does once the mapping's own retries are spent.
                for (; !mapping.map(url); restarts.incrementAndGet()) Thread.sleep(request.restartAfterMs());
                return null;
            });
        }
        var threads = Executors.newCachedThreadPool();
        try {
            for (var writer : threads.invokeAll(writers)) writer.get();
            return new Added(attempts.get(), restarts.get(), (System.nanoTime() - start[0]) / 1e6);
        } finally {
            threads.shutdown();
            centers.forEach(Center::close);
        }
    }

    private static MetadataIdentifier identify(FullServiceDefinition definition) {
        var given = definition.getParameters();
        return new MetadataIdentifier(
                given.get("interface"), given.get("version"), given.get("group"), "provider", given.get("application"));
    }

    /** Nacos serves a write a little after it has taken it. */
    private static void awaitStored(MetadataReport report, MetadataIdentifier id) throws InterruptedException {
        for (int looks = 0; report.getServiceDefinition(id) == null; looks++) {
            if (looks == 600) throw new IllegalStateException("Dubbo did not store " + id.getIdentifierKey());
            Thread.sleep(100);
        }
    }

    private static MetadataReport counting(MetadataReport report, AtomicInteger attempts) {
        Class<?>[] types = {MetadataReport.class};
        return (MetadataReport) Proxy.newProxyInstance(types[0].getClassLoader(), types, (self, method, args) -> {
            // The overload without a ticket writes nothing.
            if (method.getName().equals("registerServiceAppMapping") && args.length == 4) attempts.incrementAndGet();
            return method.invoke(report, args);
        });
    }
}
