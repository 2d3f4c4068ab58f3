# A standalone Redis. Create the Secret in the operator's namespace:
#   kubectl -n NAMESPACE create secret generic redis-login --from-file=password=FILE
apiVersion: metadata.dubbo.io/v1alpha1
kind: MetadataCenter
metadata:
  name: redis
spec:
  # For Redis Cluster, write redis://redis-0.example:6379?cluster=true&backup=redis-1.example:6379 and no database.
  address: redis://redis.example:6379?database=2
  # Not a default center, so it holds only the resources that say `centers: [redis]`.
  default: false
  credentialsSecretRef:
    name: redis-login
  # Redis holds no instances. Naming the registry lets the operator keep a record for as long as one needs it.
  registry:
    address: zookeeper://zk-0.zk.example:2181
