# Which applications serve the interface. Only these names are managed: any that providers add themselves stay.
apiVersion: metadata.dubbo.io/v1alpha1
kind: ServiceNameMapping
metadata:
  name: greeter
spec:
  interfaceName: org.example.Greeter
  applicationNames: [greeter, greeter-canary]
