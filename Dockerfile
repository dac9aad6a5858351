# Tapeloft on one machine. The image of the worker on AWS is infra/aws/Dockerfile.
FROM node:24-trixie AS build
WORKDIR /source
COPY . .
RUN mkdir /out && npm pack --pack-destination /out
RUN node --input-type=module --eval " \
  import { installYtDlp } from './infra/local/install-yt-dlp.ts'; \
  import release from './infra/yt-dlp-release.json' with { type: 'json' }; \
  await installYtDlp(release, '/out');"

FROM node:24-trixie-slim
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ffmpeg python3 ca-certificates \
  && rm -rf /var/lib/apt/lists/*
# The image's own Node is new enough, so no package has to run a script.
RUN --mount=from=build,source=/out,target=/out \
  npm install --global --ignore-scripts /out/tapeloft-*.tgz \
  && npm cache clean --force \
  && install /out/yt-dlp /usr/local/bin/ \
  && install --directory --owner node --group node /var/lib/tapeloft

ENV XDG_DATA_HOME=/var/lib
USER node
VOLUME /var/lib/tapeloft
EXPOSE 4747
HEALTHCHECK CMD ["node", "--eval", "fetch('http://127.0.0.1:4747/api/health').then(({ ok }) => process.exit(ok ? 0 : 1))"]
CMD ["tapeloft", "serve", "--host", "0.0.0.0"]
