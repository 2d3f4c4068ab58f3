apiVersion: v2
name: dubbo-metadata-operator
description: Keeps Apache Dubbo's metadata center (ZooKeeper, Redis, Nacos) in step with declared resources.
type: application
version: 0.1.0
appVersion: 0.1.0
# The CRDs have selectable fields, which older API servers do not know.
kubeVersion: ">=1.30.0-0"
keywords: [dubbo, operator, zookeeper, redis, nacos]
