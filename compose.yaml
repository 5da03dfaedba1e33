# The dashboard behind a proxy, at http://127.0.0.1:8080/copasym/. See docs/how-to/deploy.md.
x-copasym: &copasym
  build:
    context: .
    args:
      EXTRA: dask[distributed]
  restart: unless-stopped
  init: true
  read_only: true
  tmpfs:
    - /tmp:size=512m
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-cluster: &cluster
  <<: *copasym
  profiles: [cluster]
  networks: [cluster]
  # The image's check is for the dashboard.
  healthcheck:
    disable: true

services:
  copasym:
    <<: *copasym
    mem_limit: 6g
    networks: [default, cluster]
    environment:
      STREAMLIT_SERVER_BASE_URL_PATH: copasym
      STREAMLIT_SERVER_ALLOWED_HOSTS: ${COPASYM_HOSTS:-localhost}
      COPASYM_KEEP_HOURS: ${COPASYM_KEEP_HOURS:-8}
      COPASYM_KEEP_MB: ${COPASYM_KEEP_MB:-1000}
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
      # Loopback only, until sign-in and TLS are set up.
      - 127.0.0.1:8080:8080
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro
      - ./deploy/sign-in/${COPASYM_SIGN_IN:-off}.conf:/etc/nginx/conf.d/sign-in.conf:ro
      # The password file, htpasswd.
      - ./deploy/sign-in:/etc/nginx/sign-in:ro

  scheduler:
    <<: *cluster
    command: dask scheduler --port 8786 --no-dashboard

  worker:
    <<: *cluster
    command: dask worker tcp://scheduler:8786 --nthreads 1 --no-dashboard
    environment:
      COPASYM_THREADS: "1"
    deploy:
      replicas: ${COPASYM_WORKERS:-2}

networks:
  # A scheduler runs any code that reaches it.
  cluster:
    internal: true
