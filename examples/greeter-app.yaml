# What the application "greeter" exports. Consumers read it to call the instances that run with metadata-type=remote.
apiVersion: metadata.dubbo.io/v1alpha1
kind: AppMetadata
metadata:
  name: greeter
spec:
  application: greeter
  # The revision is computed as Dubbo computes it, and shown in status.revision. It must be the one that the instances
  # advertise: list every parameter that they have, or state theirs here as `revision`.
  services:
    - name: org.example.Greeter
      version: "1.0.0"
      protocol: tri
      port: 50051
      params:
        methods: hello
        timeout: 3000
