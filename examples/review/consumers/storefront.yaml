# A consumer of the shop, as `generate` writes it from that application's jar, or `import` from a center.
apiVersion: metadata.dubbo.io/v1alpha1
kind: ServiceDefinition
metadata:
  name: storefront-order-service
spec:
  interfaceName: com.example.shop.OrderService
  version: "1.0.0"
  side: consumer
  application: storefront
  parameters:
    methods: get,invoice
