package oracle;

import org.apache.dubbo.config.ProtocolConfig;
import org.apache.dubbo.config.RegistryConfig;
import org.apache.dubbo.config.ServiceConfig;
import org.apache.dubbo.config.bootstrap.DubboBootstrap;

/** Serves the new side of each case. Arguments: host, the ports of `dubbo` and `tri`, and the cases' packages. */
public final class Provider {
    public static void main(String[] args) throws Exception {
        var dubbo = DubboBootstrap.getInstance().application("provider").registry(new RegistryConfig("N/A"));
        String[] protocols = {"dubbo", "tri"};
        for (int i = 0; i < protocols.length; i++) {
            var protocol = new ProtocolConfig(protocols[i], Integer.parseInt(args[1 + i]));
            protocol.setHost(args[0]);
            dubbo.protocol(protocol);
        }
        for (int i = 3; i < args.length; i++) {
            var service = new ServiceConfig<>();
            service.setInterface(Class.forName(args[i] + ".Service"));
            service.setRef(Class.forName(args[i] + ".Implementation").getConstructor().newInstance());
            service.setScope("remote");
            service.setProxy("jdk");
            dubbo.service(service);
        }
        dubbo.start();
        System.out.println("serving");
        System.in.read();
        Runtime.getRuntime().halt(0);
    }
}
