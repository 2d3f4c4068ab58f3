package testbed;

import com.alibaba.fastjson2.JSON;
import java.io.BufferedReader;
import java.io.File;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.dubbo.common.URL;
import org.apache.dubbo.config.ServiceConfig;
import org.apache.dubbo.config.spring.context.DubboSpringInitCustomizerHolder;
import org.apache.dubbo.config.utils.ConfigValidationUtils;
import org.apache.dubbo.rpc.model.FrameworkModel;
import org.apache.dubbo.rpc.model.ModuleModel;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;

/** Starts Dubbo on one configuration for each line of standard input, and prints where it would connect. */
@EnableAutoConfiguration
public final class Configurations {
    public record Request(boolean springBoot, String file, Map<String, String> systemProperties) {}

    public record Place(String scheme, String servers, String username, String password, Map<String, String> parameters) {}

    public record Reply(List<Place> centers, List<Place> registries, List<Place> configCenters, String error) {}

    public static void main(String[] args) throws Exception {
        var replies = System.out;
        System.setOut(System.err);
        var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line; (line = requests.readLine()) != null; ) {
            replies.println(JSON.toJSONString(answer(JSON.parseObject(line, Request.class))));
        }
        Runtime.getRuntime().halt(0);
    }

    private static Reply answer(Request request) {
        Recorder.CENTERS.clear();
        Recorder.CONFIG_CENTERS.clear();
        request.systemProperties().forEach(System::setProperty);
        if (!request.springBoot()) System.setProperty("dubbo.properties.file", request.file());
        var framework = new FrameworkModel();
        try {
            var module = framework.newApplication().getDefaultModule();
            if (!request.springBoot()) {
                module.getDeployer().prepare();
                return placesOf(module);
            }
            DubboSpringInitCustomizerHolder.get().addCustomizer(context -> context.setModuleModel(module));
            var boot = new SpringApplicationBuilder(Configurations.class).registerShutdownHook(false);
            try (var context = boot.run("--spring.config.location=file:" + new File(request.file()).getParent() + "/", "--spring.main.banner-mode=off")) {
                return placesOf(module);
            }
        } catch (RuntimeException failure) {
            return new Reply(null, null, null, failure.toString());
        } finally {
            framework.destroy();
            request.systemProperties().keySet().forEach(System::clearProperty);
            System.clearProperty("dubbo.properties.file");
        }
    }

    private static Reply placesOf(ModuleModel module) {
        var service = new ServiceConfig<>(module);
        service.setRegistries(new ArrayList<>(module.getApplicationModel().getApplicationConfigManager().getRegistries()));
        var registries = ConfigValidationUtils.loadRegistries(service, false).stream()
                .map(url -> url.setProtocol(url.getParameter("registry")))
                .toList();
        return new Reply(describe(Recorder.CENTERS), describe(registries), describe(Recorder.CONFIG_CENTERS), null);
    }

    private static List<Place> describe(List<URL> urls) {
        return urls.stream()
                .map(url -> new Place(
                        url.getProtocol(), url.getBackupAddress(), url.getUsername(), url.getPassword(), url.getParameters()))
                .toList();
    }
}
