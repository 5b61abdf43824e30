FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/vcc-graphdb \
    && /opt/vcc-graphdb/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
COPY --from=build /opt/vcc-graphdb /opt/vcc-graphdb
RUN useradd --create-home --uid 10001 vcc
USER 10001
WORKDIR /home/vcc
# Kernels for a generic processor are found in the cache on whichever machine runs the image.
ENV PATH=/opt/vcc-graphdb/bin:$PATH \
    NUMBA_CACHE_DIR=/home/vcc/.cache/kernels \
    NUMBA_CPU_NAME=generic
# Any other user may enter the working folder and read the kernels, as with `docker run --user`.
RUN python -c "from vcc_graphdb.analysis.pipeline import compile_kernels; compile_kernels()" \
    && chmod -R a+rX /home/vcc
ENTRYPOINT ["vcc-graphdb"]
CMD ["run"]
