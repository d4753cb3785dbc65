# From the repository's root: docker build -f deploy/Dockerfile -t faultline .
FROM node:24-bookworm-slim AS build
WORKDIR /opt/faultline
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
WORKDIR /opt/faultline
COPY --from=build /opt/faultline/package.json ./
COPY --from=build /opt/faultline/node_modules node_modules
COPY --from=build /opt/faultline/dist dist
COPY --from=build /opt/faultline/proto proto
COPY --from=build /opt/faultline/examples examples
COPY --from=build /opt/faultline/docs docs
COPY --from=build /opt/faultline/templates templates
RUN chmod +x dist/cli/main.js && ln -s /opt/faultline/dist/cli/main.js /usr/local/bin/faultline \
  && install -d -o node -g node /data /cache
ENV FAULTLINE_DATA=/data FAULTLINE_CACHE=/cache
# The image's `node` user, by number, which is how Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /data
EXPOSE 7700 7701
ENTRYPOINT ["faultline"]
CMD ["--help"]
