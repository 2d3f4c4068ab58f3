package testbed;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.apache.dubbo.config.ApplicationConfig;
import org.apache.dubbo.config.MetadataReportConfig;
import org.apache.dubbo.config.ProtocolConfig;
import org.apache.dubbo.config.ReferenceConfig;
import org.apache.dubbo.config.RegistryConfig;
import org.apache.dubbo.config.ServiceConfig;
import org.apache.dubbo.config.bootstrap.DubboBootstrap;
import org.apache.dubbo.qos.command.impl.Offline;
import org.apache.dubbo.qos.command.impl.Online;
import org.apache.dubbo.registry.support.RegistryManager;
import org.apache.dubbo.remoting.exchange.PortUnificationExchanger;
import org.apache.dubbo.remoting.zookeeper.curator5.Curator5ZookeeperClient;
import org.apache.dubbo.rpc.model.FrameworkModel;

/** Providers and consumers. Each has a FrameworkModel of its own, so they share no connection and no cache. */
final class Applications {
    record Service(
            String interfaceName, String version, String group, List<String> protocols, Map<String, String> parameters) {}

    record Settings(
            String application,
            String host,
            String registry,
            List<String> furtherRegistries,
            Map<String, String> properties,
            String center,
            String metadataType,
            String registerMode,
            boolean reports,
            Map<String, Integer> ports,
            List<Service> services,
            List<Service> references) {}

    record Started(int handle, List<String> revisions) {}

    record Switch(int handle, String services, boolean online) {}

    record Call(int handle, int reference, String argument) {}

    private record Running(Settings settings, FrameworkModel framework, List<ReferenceConfig<?>> references) {}

    private static final AtomicInteger HANDLES = new AtomicInteger();
    private static final ReadWriteLock PORTS = new ReentrantReadWriteLock();
    private static final Map<Integer, Running> RUNNING = new ConcurrentHashMap<>();

    static Started start(Settings settings) throws Exception {
        forgetWatchedNodes();
        var framework = new FrameworkModel();
        var dubbo = DubboBootstrap.newInstance(framework)
                .application(application(settings))
                .registry(registry(settings.registry()));
        for (var address : settings.furtherRegistries()) {
            var further = registry(address);
            further.setId("further" + settings.furtherRegistries().indexOf(address));
            dubbo.registry(further);
        }
        dubbo.getApplicationModel().modelEnvironment().updateAppConfigMap(settings.properties());
        if (settings.center() != null) dubbo.metadataReport(center(settings));
        settings.ports().forEach((name, port) -> dubbo.protocol(protocol(name, settings.host(), port)));
        for (var service : settings.services()) dubbo.service(export(service, settings.application()));
        var references = new ArrayList<ReferenceConfig<?>>();
        for (var service : settings.references()) references.add(refer(service));
        references.forEach(dubbo::reference);
        PORTS.readLock().lock();
        try {
            dubbo.start();
        } finally {
            PORTS.readLock().unlock();
        }

        int handle = HANDLES.incrementAndGet();
        RUNNING.put(handle, new Running(settings, framework, references));
        var revisions = RegistryManager.getInstance(dubbo.getApplicationModel()).getServiceDiscoveries().stream()
                .map(discovery -> discovery.getLocalMetadata().getRevision())
                .filter(text -> text != null)
                .toList();
        return new Started(handle, revisions);
    }

    /** The QoS commands `online` and `offline`. */
    static boolean setOnline(Switch request) {
        var framework = RUNNING.get(request.handle()).framework();
        return request.online()
                ? new Online(framework).online(request.services())
                : new Offline(framework).offline(request.services());
    }

    /** Calls the one method of the interface that takes a string. */
    static Object call(Call call) throws Exception {
        var reference = RUNNING.get(call.handle()).references().get(call.reference());
        Method method = Arrays.stream(reference.getInterfaceClass().getMethods())
                .filter(candidate -> Arrays.equals(candidate.getParameterTypes(), new Class<?>[] {String.class}))
                .findFirst()
                .orElseThrow();
        try {
            return method.invoke(reference.get(), call.argument());
        } catch (InvocationTargetException failure) {
            throw (Exception) failure.getCause();
        }
    }

    static boolean stop(int handle) {
        var running = RUNNING.remove(handle);
        if (running != null) destroy(running.framework(), running.settings().ports().values());
        return running != null;
    }

    /** A FrameworkModel closes every `tri` server of the JVM as it goes, so the others' are put aside meanwhile. */
    static void destroy(FrameworkModel framework, Collection<Integer> ownPorts) {
        PORTS.writeLock().lock();
        var servers = PortUnificationExchanger.getServers();
        var others = new HashMap<>(servers);
        others.values().removeIf(server -> ownPorts.contains(server.getUrl().getPort()));
        try {
            servers.keySet().removeAll(others.keySet());
            framework.destroy();
        } finally {
            servers.putAll(others);
            PORTS.writeLock().unlock();
        }
    }

    /** Dubbo watches a ZooKeeper node only for the first in the JVM to ask, even after that one has gone. */
    private static void forgetWatchedNodes() throws ReflectiveOperationException {
        var watched = Curator5ZookeeperClient.class.getDeclaredField("nodeCacheMap");
        watched.setAccessible(true);
        ((Map<?, ?>) watched.get(null)).clear();
    }

    private static ApplicationConfig application(Settings settings) {
        var application = new ApplicationConfig(settings.application());
        application.setMetadataType(settings.metadataType());
        application.setRegisterMode(settings.registerMode());
        return application;
    }

    private static RegistryConfig registry(String address) {
        var registry = new RegistryConfig(address);
        registry.setUseAsConfigCenter(false);
        registry.setUseAsMetadataCenter(false);
        return registry;
    }

    private static MetadataReportConfig center(Settings settings) {
        var center = new MetadataReportConfig(settings.center());
        center.setSyncReport(true);
        if (!settings.reports()) {
            center.setReportDefinition(false);
            // With both false Dubbo drops the center altogether, and a consumer has to read it.
            if (settings.references().isEmpty()) center.setReportMetadata(false);
        }
        return center;
    }

    private static ProtocolConfig protocol(String name, String host, int port) {
        var protocol = new ProtocolConfig(name, port);
        protocol.setId(name);
        protocol.setHost(host);
        return protocol;
    }

    /** Every method answers with who was called and how. */
    private static ServiceConfig<Object> export(Service service, String application) throws ClassNotFoundException {
        Class<?> type = Class.forName(service.interfaceName());
        var config = new ServiceConfig<>();
        config.setInterface(type);
        config.setRef(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (self, method, args) ->
                switch (method.getName()) {
                    case "hashCode" -> System.identityHashCode(self);
                    case "equals" -> self == args[0];
                    case "toString" -> type.getName();
                    default -> application + " answers " + method.getName() + "(" + args[0] + ")";
                }));
        config.setVersion(service.version());
        config.setGroup(service.group());
        config.setProtocolIds(String.join(",", service.protocols()));
        config.setParameters(service.parameters());
        config.setScope("remote");
        return config;
    }

    private static ReferenceConfig<Object> refer(Service service) {
        var config = new ReferenceConfig<>();
        config.setInterface(service.interfaceName());
        config.setVersion(service.version());
        config.setGroup(service.group());
        config.setProtocol(service.protocols().get(0));
        config.setScope("remote");
        config.setCheck(false);
        config.setRetries(0);
        config.setTimeout(60_000);
        config.setParameters(new HashMap<>(Map.of("connect.timeout", "60000")));
        // The other parameters are the provider's.
        var step = service.parameters() == null ? null : service.parameters().get("migration.step");
        if (step != null) config.getParameters().put("migration.step", step);
        return config;
    }
}
