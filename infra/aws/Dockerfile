# The worker function and the task share this image. The build context is a folder of bundles.
FROM mwader/static-ffmpeg:7.1.1 AS ffmpeg

FROM public.ecr.aws/lambda/nodejs:24
ARG YT_DLP_URL
ARG YT_DLP_SHA256

COPY --from=ffmpeg /ffmpeg /ffprobe /usr/local/bin/
RUN dnf install -y python3.12 \
  && dnf clean all \
  && ln -s /usr/bin/python3.12 /usr/local/bin/python3 \
  && curl --fail --location --silent --show-error --output /usr/local/bin/yt-dlp "$YT_DLP_URL" \
  && echo "$YT_DLP_SHA256  /usr/local/bin/yt-dlp" | sha256sum --check \
  && chmod 755 /usr/local/bin/yt-dlp \
  && yt-dlp --version \
  && ffmpeg -version

COPY worker/ /var/task/worker/
COPY task/ /var/task/task/
CMD ["worker/index.handler"]
