# One namespace of a Nacos, shared by two teams. Create the Secret in the operator's namespace:
#   kubectl -n NAMESPACE create secret generic nacos-login --from-literal=username=dubbo --from-file=password=FILE
apiVersion: metadata.dubbo.io/v1alpha1
kind: MetadataCenter
metadata:
  name: nacos
spec:
  # The HTTP port. The operator also uses the gRPC port, which is 1000 higher unless `grpc-port` says otherwise.
  address: nacos://nacos.example:8848
  default: true
  parameters:
    namespace: prod # The namespace's id, not its display name.
  credentialsSecretRef:
    name: nacos-login
  # Without `access`, any Kubernetes namespace may write any record.
  access:
    - namespaces: [shop, shop-*]
      applications: [shop-*]
      interfaces: [com.example.shop.*]
    - namespaces: [platform]
