package testbed;

import java.util.List;
import java.util.Map;
import org.apache.dubbo.config.ApplicationConfig;
import org.apache.dubbo.config.MetadataReportConfig;
import org.apache.dubbo.metadata.report.MetadataReport;
import org.apache.dubbo.metadata.report.MetadataReportInstance;
import org.apache.dubbo.rpc.model.ApplicationModel;
import org.apache.dubbo.rpc.model.FrameworkModel;

/** One application's connection to a metadata center, with no provider or consumer around it. */
record Center(ApplicationModel model, Map<String, MetadataReport> reports) implements AutoCloseable {
    static Center open(String address, String application) {
        var model = new FrameworkModel().newApplication();
        var fastest = (address.contains("?") ? "&" : "?") + "sync-report=true&file-cache=false";
        var config = new MetadataReportConfig(model, address + fastest);
        model.getApplicationConfigManager().setApplication(new ApplicationConfig(model, application));
        model.getApplicationConfigManager().addMetadataReport(config);
        var instance = model.getBeanFactory().getBean(MetadataReportInstance.class);
        instance.init(List.of(config));
        return new Center(model, instance.getMetadataReports(true));
    }

    MetadataReport report() {
        return reports.values().iterator().next();
    }

    @Override
    public void close() {
        Applications.destroy(model.getFrameworkModel(), List.of());
    }
}
