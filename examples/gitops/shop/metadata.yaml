apiVersion: metadata.dubbo.io/v1alpha1
kind: ServiceDefinition
metadata:
  name: cart
spec:
  interfaceName: org.example.shop.Cart
  version: "1.0.0"
  application: shop
  parameters:
    timeout: 3000
    anyhost: true
  methods:
    - name: add
      parameterTypes: [java.lang.String, int]
      returnType: void
  types:
    - type: java.lang.String
    - type: int
---
apiVersion: metadata.dubbo.io/v1alpha1
kind: AppMetadata
metadata:
  name: shop
spec:
  application: shop
  services:
    - name: org.example.shop.Cart
      version: "1.0.0"
      protocol: tri
      port: 50051
      params:
        timeout: 3000
---
apiVersion: metadata.dubbo.io/v1alpha1
kind: ServiceNameMapping
metadata:
  name: cart
spec:
  interfaceName: org.example.shop.Cart
  applicationNames: [shop]
