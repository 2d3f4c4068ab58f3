#!/bin/sh
# Stands in for `mvn package`: compiles src/ into target/shop-api.jar.
set -e
javac -d target/classes src/com/example/shop/*.java
jar --create --file target/shop-api.jar -C target/classes .
