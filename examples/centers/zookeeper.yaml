# A ZooKeeper ensemble with digest authentication. Create the Secret in the operator's namespace:
#   kubectl -n NAMESPACE create secret generic zookeeper-login --from-literal=username=dubbo --from-file=password=FILE
apiVersion: metadata.dubbo.io/v1alpha1
kind: MetadataCenter
metadata:
  name: zookeeper
spec:
  # The same text as dubbo.metadata-report.address, without the credentials.
  address: zookeeper://zk-0.zk.example:2181?backup=zk-1.zk.example:2181,zk-2.zk.example:2181
  # Resources that name no center go to every default center.
  default: true
  # Use the applications' own identity: a node that one identity creates is closed to the others.
  credentialsSecretRef:
    name: zookeeper-login
