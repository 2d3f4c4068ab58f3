package testbed;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import org.apache.dubbo.common.URL;
import org.apache.dubbo.common.bytecode.Wrapper;
import org.apache.dubbo.common.extension.ExtensionLoader;
import org.apache.dubbo.metadata.definition.ServiceDefinitionBuilder;
import org.apache.dubbo.metadata.report.MetadataReportFactory;
import org.apache.dubbo.metadata.report.identifier.MetadataIdentifier;

/** Has Dubbo 2.7 store the definitions of some classes: ADDRESS VERSION GROUP CLASS... */
public final class Definitions {
    public static void main(String[] args) throws Exception {
        var factories = ExtensionLoader.getExtensionLoader(MetadataReportFactory.class);
        var report = factories.getAdaptiveExtension().getMetadataReport(URL.valueOf(args[0]).addParameter("sync.report", true));
        for (var name : Arrays.copyOfRange(args, 3, args.length)) {
            var service = Class.forName(name);
            // As ServiceConfig derives it.
            var methods = String.join(",", new HashSet<>(Arrays.asList(Wrapper.getWrapper(service).getMethodNames())));
            var parameters = Map.of(
                    "side", "provider", "application", "people", "interface", name, "methods", methods,
                    "version", args[1], "group", args[2], "release", "2.7.18");
            report.storeProviderMetadata(
                    new MetadataIdentifier(name, args[1], args[2], "provider", "people"),
                    ServiceDefinitionBuilder.buildFullDefinition(service, parameters));
        }
        Runtime.getRuntime().halt(0);
    }
}
