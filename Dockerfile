FROM python:3.11-slim

# Set to dask[distributed] for an image that screens on a cluster, or works in one.
ARG EXTRA=""

WORKDIR /opt/source
COPY requirements.txt requirements-dev.txt ./
# The developers' list only pins the versions of the extra.
RUN python -m venv /opt/venv && /opt/venv/bin/pip install -q --no-cache-dir \
    -r requirements.txt -c requirements-dev.txt $EXTRA
COPY . ./
RUN /opt/venv/bin/pip install -q --no-cache-dir --no-deps .

# Everything that is written goes under /tmp, so the root can be read-only.
ENV PATH=/opt/venv/bin:$PATH \
    HOME=/tmp \
    NUMBA_CACHE_DIR=/tmp/numba \
    MALLOC_ARENA_MAX=2 \
    STREAMLIT_SERVER_ADDRESS=0.0.0.0 \
    STREAMLIT_SERVER_PORT=8501

# "nobody", by number so that an orchestrator can see that it is not root.
USER 65534:65534
EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s CMD ["python", "-m", "copasym_app.health"]
CMD ["copasym", "serve", "--headless"]
