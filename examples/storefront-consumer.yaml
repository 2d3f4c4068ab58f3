# The same interface as one of its consumers calls it. A consumer's record has only parameters.
apiVersion: metadata.dubbo.io/v1alpha1
kind: ServiceDefinition
metadata:
  name: storefront-greeter
spec:
  interfaceName: org.example.Greeter
  version: "1.0.0"
  side: consumer
  application: storefront
  parameters:
    check: false
    retries: 0
