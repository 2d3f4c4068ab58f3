package testbed;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.dubbo.common.URL;
import org.apache.dubbo.common.utils.JsonUtils;
import org.apache.dubbo.metadata.MetadataInfo;
import org.apache.dubbo.metadata.definition.model.FullServiceDefinition;
import org.apache.dubbo.metadata.report.MetadataReport;
import org.apache.dubbo.metadata.report.identifier.MetadataIdentifier;
import org.apache.dubbo.metadata.report.identifier.SubscriberMetadataIdentifier;

/** Finds records by Dubbo's keys, and gives each as it comes out of Dubbo's own model. */
final class Reader {
    record Id(
            String kind,
            String interfaceName,
            String version,
            String group,
            String side,
            String application,
            String revision) {}

    record Query(String center, List<Id> records) {}

    static List<String> read(Query query) {
        try (var center = Center.open(query.center(), "reader")) {
            var values = new ArrayList<String>();
            for (var id : query.records()) values.add(read(center.report(), id));
            return values;
        }
    }

    private static String read(MetadataReport report, Id id) {
        return switch (id.kind()) {
            case "definition" -> definition(report, id);
            case "app" -> app(report, id);
            default -> String.join(",", report.getServiceAppMapping(id.interfaceName(), URL.valueOf("consumer://reader")));
        };
    }

    private static String definition(MetadataReport report, Id id) {
        String text = report.getServiceDefinition(
                new MetadataIdentifier(id.interfaceName(), id.version(), id.group(), id.side(), id.application()));
        Class<?> model = id.side().equals("provider") ? FullServiceDefinition.class : Map.class;
        return text == null ? null : JsonUtils.toJson(JsonUtils.toJavaObject(text, model));
    }

    private static String app(MetadataReport report, Id id) {
        MetadataInfo info =
                report.getAppMetadata(new SubscriberMetadataIdentifier(id.application(), id.revision()), new HashMap<>());
        return info == null ? null : JsonUtils.toJson(info);
    }
}
