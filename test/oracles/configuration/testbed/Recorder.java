package testbed;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import org.apache.dubbo.common.URL;
import org.apache.dubbo.common.config.configcenter.DynamicConfiguration;
import org.apache.dubbo.common.config.configcenter.DynamicConfigurationFactory;
import org.apache.dubbo.metadata.report.MetadataReport;
import org.apache.dubbo.metadata.report.MetadataReportFactory;

/** Stands in for Dubbo's stores, at the point where they would connect, and notes where that would be. */
public final class Recorder implements MetadataReportFactory, DynamicConfigurationFactory {
    static final List<URL> CENTERS = new ArrayList<>();
    static final List<URL> CONFIG_CENTERS = new ArrayList<>();

    @Override
    public MetadataReport getMetadataReport(URL url) {
        CENTERS.add(url);
        return idle(MetadataReport.class);
    }

    @Override
    public DynamicConfiguration getDynamicConfiguration(URL url) {
        CONFIG_CENTERS.add(url);
        return idle(DynamicConfiguration.class);
    }

    private static <T> T idle(Class<T> type) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (self, method, arguments) ->
                switch (method.getName()) {
                    case "hashCode" -> System.identityHashCode(self);
                    case "equals" -> self == arguments[0];
                    default -> method.getReturnType() == boolean.class ? false : null;
                }));
    }
}
