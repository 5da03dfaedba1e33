# The dashboard behind a proxy, at http://127.0.0.1:8080/copasym/. See docs/deployment.md.
services:
  copasym:
    build: .
    restart: unless-stopped
    init: true
    read_only: true
    tmpfs:
      - /tmp:size=512m
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    mem_limit: 6g
    environment:
      STREAMLIT_SERVER_BASE_URL_PATH: copasym
      COPASYM_DOWNLOADS: ${COPASYM_DOWNLOADS:-on}
      COPASYM_THREADS: ${COPASYM_THREADS:-2}
      COPASYM_SCHEDULER: ${COPASYM_SCHEDULER:-}
      HTTPS_PROXY: ${YAHOO_PROXY:-}

  proxy:
    image: nginx:stable-alpine
    restart: unless-stopped
    depends_on:
      copasym:
        condition: service_healthy
    ports:
      # Loopback only, until authentication is set up in deploy/nginx.conf.
      - 127.0.0.1:8080:8080
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro
