ARG NODE_VERSION=24.21.0

# The bundle is plain JavaScript, so one native build serves every platform.
FROM --platform=$BUILDPLATFORM node:${NODE_VERSION}-slim AS build
WORKDIR /build
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json LICENSE ./
COPY scripts/build.js scripts/code-cache.js scripts/notices.js scripts/
COPY src src/
RUN node scripts/build.js --no-types

FROM node:${NODE_VERSION}-slim
LABEL org.opencontainers.image.title="dubbo-metadata-operator" org.opencontainers.image.licenses="Apache-2.0"
LABEL org.opencontainers.image.version="0.1.0"
# Nothing is installed at run time, and the package managers bring dependencies of their own to keep patched.
RUN rm -rf /usr/local/lib/node_modules /usr/local/bin/npm /usr/local/bin/npx /usr/local/bin/corepack /usr/local/bin/yarn* /opt/yarn*
WORKDIR /app
COPY --from=build /build/dist /build/LICENSE ./
RUN ln -s /app/cli.js /usr/local/bin/dubbo-metadata
# A number, so that the kubelet can tell that it is not root.
USER 1000:1000
EXPOSE 8080 8081
# Left alone, Node stops its heap at about half of the container's memory limit.
ENTRYPOINT ["node", "--max-old-space-size-percentage=75", "/app/cli.js"]
CMD ["operator"]
