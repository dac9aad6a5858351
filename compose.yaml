services:
  tapeloft:
    build: .
    init: true
    restart: unless-stopped
    # Plain HTTP, so it is open to this machine only. docs/running.md says how to put a proxy in front.
    ports:
      - 127.0.0.1:4747:4747
    volumes:
      - data:/var/lib/tapeloft
    # Any of the settings in docs/running.md, as NAME=value lines.
    env_file:
      - path: .env
        required: false

volumes:
  data:
