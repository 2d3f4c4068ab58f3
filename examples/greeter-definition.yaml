# The interface as its provider serves it, for consoles, gateways and test tools.
apiVersion: metadata.dubbo.io/v1alpha1
kind: ServiceDefinition
metadata:
  name: greeter
spec:
  interfaceName: org.example.Greeter
  version: "1.0.0" # Quoted, since YAML would read a version such as 1.10 as the number 1.1.
  application: greeter
  parameters:
    timeout: 3000
  methods:
    - name: hello
      parameterTypes: [java.lang.String]
      returnType: org.example.Greeting
  types:
    - type: java.lang.String
    - type: org.example.Greeting
      properties: { text: java.lang.String, tone: org.example.Tone }
    - type: org.example.Tone
      enums: [FORMAL, FRIENDLY]
